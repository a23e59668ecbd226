for (const film of document.querySelectorAll(".film")) {
  const frames = [...film.querySelectorAll("img")];
  const slider = film.querySelector("input");
  const button = film.querySelector("button");
  let timer = 0;

  const show = () => {
    frames.forEach((frame, index) => (frame.hidden = index !== slider.valueAsNumber));
    film.querySelector("output").textContent = frames[slider.valueAsNumber].alt;
  };
  const step = () => {
    slider.value = (slider.valueAsNumber + 1) % frames.length;
    show();
  };

  slider.addEventListener("input", show);
  button.addEventListener("click", () => {
    timer = timer ? clearInterval(timer) : setInterval(step, 120);
    button.textContent = timer ? "Pause" : "Play";
  });
}
