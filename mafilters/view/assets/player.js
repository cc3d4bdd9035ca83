// The button that runs through a control's values. It starts only when asked, and stops at the last.

// Returns a function that stops it.
function createPlayer(parent, { texts, seconds }, position, moveTo) {
  const button = element("button", "maf-button maf-play", parent, "Play"), last = texts.length - 1;
  let timer = null;

  function stop() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }

  function step() {
    const next = Math.min(position() + 1, last);
    moveTo(next);
    if (next === last) stop();
  }

  button.onclick = () => {
    if (timer) return stop();
    button.textContent = "Pause";
    timer = setInterval(step, 1000 * seconds);
    if (position() === last) moveTo(0);
    else step();
  };
  return stop;
}
