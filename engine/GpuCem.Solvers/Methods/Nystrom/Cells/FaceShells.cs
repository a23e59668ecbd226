namespace GpuCem.Solvers.Nystrom;

/// <summary>Joins faces into shells: it turns them all one way, and finds the rims and the edges.</summary>
internal static class FaceShells
{
    /// <summary>Faces whose normals differ by more than 20° meet at an edge.</summary>
    public const double SmoothCosine = 0.94;

    /// <param name="isSheet">Whether even a closed surface is to have two sides.</param>
    public static IEnumerable<(bool IsClosed, IEnumerable<Patch> Patches)> Of(IEnumerable<Face> given, bool isSheet)
    {
        Face[] faces = [.. given];
        var users = (
            from face in Enumerable.Range(0, faces.Length)
            from side in SidesOf(faces[face])
            select (side, face)
        ).ToLookup(use => Key(use.side), use => use.face);
        var isTaken = new bool[faces.Length];
        for (int seed = 0; seed < faces.Length; seed++)
        {
            if (isTaken[seed])
            {
                continue;
            }

            var (members, isClosed) = Spread(seed, faces, users, isTaken);
            if (isClosed && Volume(members.Select(member => faces[member])) < 0)
            {
                members.ForEach(member => faces[member] = faces[member].Flipped());
            }

            yield return (isClosed && !isSheet, members.SelectMany(face => Patches(face, faces, users)));
        }
    }

    /// <summary>Takes every face that a seed's sides lead to, and turns it as the seed is turned.</summary>
    private static (List<int> Members, bool IsClosed) Spread(
        int seed,
        Face[] faces,
        ILookup<(Vec3, Vec3), int> users,
        bool[] isTaken
    )
    {
        List<int> members = [seed];
        bool isClosed = isTaken[seed] = true;
        for (int next = 0; next < members.Count; next++)
        {
            int face = members[next];
            foreach (var side in SidesOf(faces[face]).Where(side => side.From != side.To))
            {
                isClosed &= users[Key(side)].Count() == 2;
                foreach (int other in users[Key(side)].Where(other => !isTaken[other]))
                {
                    faces[other] = SidesOf(faces[other]).Contains(side) ? faces[other].Flipped() : faces[other];
                    isTaken[other] = true;
                    members.Add(other);
                }
            }
        }

        return (members, isClosed);
    }

    private static IEnumerable<Patch> Patches(int face, Face[] faces, ILookup<(Vec3, Vec3), int> users)
    {
        bool IsSharp((Vec3 From, Vec3 To) side, int place)
        {
            if (users[Key(side)].Where(other => other != face).ToList() is not [int only])
            {
                return true;
            }

            int across = SidesOf(faces[only]).FindIndex(its => Key(its) == Key(side));
            return faces[face].NormalOnSide(place).Dot(faces[only].NormalOnSide(across)) < SmoothCosine;
        }

        return faces[face].Patches([.. SidesOf(faces[face]).Select(IsSharp)]);
    }

    /// <summary>Six times the volume within fans from the middle of each face.</summary>
    private static double Volume(IEnumerable<Face> faces)
    {
        var apex = faces.First().Corners[0];
        return faces.Sum(face =>
            SidesOf(face).Sum(side => (side.From - apex).Cross(side.To - apex).Dot(face.At(0.4, 0.4) - apex))
        );
    }

    private static List<(Vec3 From, Vec3 To)> SidesOf(Face face) => [.. new Polygon(face.Corners).Sides()];

    private static (Vec3, Vec3) Key((Vec3 From, Vec3 To) side) =>
        (side.From.X, side.From.Y, side.From.Z).CompareTo((side.To.X, side.To.Y, side.To.Z)) < 0
            ? side
            : (side.To, side.From);
}
