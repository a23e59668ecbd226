#!/bin/bash
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@600

# Ten minutes before the limit every rank gets SIGTERM, and the run writes its checkpoint. Submit the same file to continue.
srun --mpi=pmix gpucem run long_run.toml --resume
