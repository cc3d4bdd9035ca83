// The dots that a reader takes hold of, by mouse, touch or keyboard.
// Each is an element of its own, so a finger elsewhere on the chart still scrolls the page.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEY_STEPS = 40; // presses of an arrow key that cross the vertical axis

// `hand` is the picture's: { pick, pull(observation, by), choose(place) }.
function createHandles(holder, hand) {
  const nodes = [];
  let spots = [], scale = null, held = null, current = Infinity;

  function pointerAt(event) {
    const { left, top } = holder.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const places = () => hand.pick.places.map(([x, y]) => scale.pixel(x, y));

  function pullTo(spot, value) {
    const by = clamp(value, ...scale.yRange) - spot.value;
    spot.value += by; // another event may come before the next drawing
    hand.pull(spot.observation, by);
  }

  function focusOn(at) {
    current = clamp(at, 0, spots.length - 1);
    nodes.forEach((node, k) => { node.tabIndex = k === current ? 0 : -1; });
    nodes[current].focus({ preventScroll: true });
  }

  function take(event) {
    event.preventDefault();
    event.stopPropagation();
    // On a phone the handles overlap, and the one on top may not be the nearest.
    const pointer = pointerAt(event), at = indexOfLeast(spots, (spot) => distance(spot.dot, pointer));
    held = { at, offset: pointer[1] - spots[at].dot[1] };
    event.currentTarget.setPointerCapture(event.pointerId);
    focusOn(at);
  }

  function follow(event) {
    if (!held || !spots[held.at]) return;
    event.stopPropagation();
    const pointer = pointerAt(event);
    if (hand.pick) hand.choose(indexOfLeast(places(), (place) => distance(place, pointer)));
    else pullTo(spots[held.at], scale.height(pointer[1] - held.offset));
  }

  // The nearest place in the arrow's direction; a step sideways counts for more than one ahead.
  function stepAmongPlaces([right, down]) {
    const all = places(), from = all[hand.place];
    const costs = all.map(([x, y]) => {
      const ahead = (x - from[0]) * right + (y - from[1]) * down;
      return ahead > 0.01 ? ahead + 2 * Math.abs((x - from[0]) * down + (y - from[1]) * right) : Infinity;
    });
    if (costs.some(Number.isFinite)) hand.choose(indexOfLeast(costs, (cost) => cost));
  }

  function press(event, at) {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    event.stopPropagation();
    const [low, high] = scale.yRange;
    if (hand.pick) stepAmongPlaces(arrow);
    else if (arrow[0]) focusOn(at + arrow[0]);
    else pullTo(spots[at], spots[at].value - arrow[1] * (high - low) / KEY_STEPS);
  }

  function addNode() {
    const at = nodes.length, node = element("div", "maf-handle", holder);
    node.setAttribute("role", "slider");
    node.onpointerdown = take;
    node.onpointermove = follow;
    node.onlostpointercapture = () => { held = null; };
    node.onkeydown = (event) => press(event, at);
    nodes.push(node);
  }

  return function place(layers, frame, newScale) {
    scale = newScale;
    spots = layers.filter((layer) => layer.drag && (hand.pick || layer.rows)).flatMap((layer) =>
      stretches(layer).flat().filter((at) => layer.x[at] >= frame.xRange[0] && layer.x[at] <= frame.xRange[1])
        .map((at) => ({ dot: layer.dots[at], x: layer.x[at], value: layer.y[at], observation: layer.rows?.[at][0] })));
    while (nodes.length < spots.length) addNode();
    nodes.splice(spots.length).forEach((node) => node.remove());
    spots.forEach(({ dot, x, value }, at) => {
      const node = nodes[at];
      node.style.transform = `translate(${dot[0]}px, ${dot[1]}px)`;
      node.tabIndex = at === Math.min(current, spots.length - 1) ? 0 : -1;
      node.classList.toggle("maf-free", Boolean(hand.pick));
      node.ariaLabel = hand.pick ? hand.pick.label : `Observation at ${positionText(frame, x)}`;
      [node.ariaValueMin, node.ariaValueMax] = scale.yRange;
      node.ariaValueNow = value;
      node.ariaValueText = hand.pick ? `${number(x)} across, ${number(value)} up` : number(value);
    });
  };
}
