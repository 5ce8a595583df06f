// Shows the kernel's frames, and lets the mouse and the keyboard work the grips that come with
// them. Places are shares of the picture's width and height, from its top left corner.
const NEAR_PIXELS = 13;
const PAINT_PIXELS = 14;
const KEY_PIXELS = 5;
const CHUNK_BYTES = 8192;
const REST_MS = 400;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const CURSORS = { x: "ew-resize", y: "ns-resize", xy: "grab" };

const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1]];
const clip = (value, low, high) => Math.min(Math.max(value, low), high);
const within = ({ box }, [x, y]) => [clip(x, box[0], box[2]), clip(y, box[1], box[3])];
const percent = ([x, y]) => ({ left: `${100 * x}%`, top: `${100 * y}%` });

function mergeMoves(waiting, message) {
  if (waiting.grip !== message.grip || waiting.index !== message.index) return null;
  return message.is_painted ? { ...message, places: [...waiting.places, ...message.places] } : message;
}

// A blob's URL would have to be fetched from another process, which delays each frame.
function asDataUrl({ buffer, byteOffset, byteLength }) {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  let text = "";
  for (let start = 0; start < byteLength; start += CHUNK_BYTES) {
    text += String.fromCharCode.apply(null, bytes.subarray(start, start + CHUNK_BYTES));
  }
  return `data:image/png;base64,${btoa(text)}`;
}

function render({ model, el }) {
  el.classList.add("ld-picture");
  el.tabIndex = -1; // A key pressed after a drag is then not taken for a command to the cell.
  const image = element(el, "img", "widget-image", { draggable: false });
  const traveller = element(el, "div", "ld-traveller");
  const post = courier(model, el);
  const grips = () => model.get("grips");

  const inPixels = ([x, y]) => [x * image.clientWidth, y * image.clientHeight];
  const apart = (a, b) => Math.hypot(...inPixels(plus(a, b, -1)));

  function send(grip, index, place, isLast) {
    const places = place ? [within(grip, place)] : [];
    const message = { grip: grip.name, index, places, is_last: isLast, is_painted: grip.is_brush };
    post.post(message, mergeMoves);
  }

  function nearestOnSegment(from, to, place) {
    const [along, offset] = [plus(to, from, -1), plus(place, from, -1)].map(inPixels);
    const share = (along[0] * offset[0] + along[1] * offset[1]) / (along[0] ** 2 + along[1] ** 2);
    return plus(from, plus(to, from, -1), clip(share || 0, 0, 1));
  }

  // The nearest point in reach; or else the nearest line; or else the grip of the whole panel.
  function gripAt(place) {
    for (const wantsLine of [false, true]) {
      let best = null;
      for (const grip of grips().filter((each) => each.is_line === wantsLine && !each.is_brush)) {
        grip.places.forEach((spot, index) => {
          if (wantsLine) spot = nearestOnSegment(spot, grip.places[index + 1] ?? spot, place);
          const distance = apart(spot, place);
          if (distance >= (best?.distance ?? NEAR_PIXELS)) return;
          const offset = plus(spot, place, -1);
          best = { grip, index: wantsLine ? 0 : index, offset, distance, isNear: true };
        });
      }
      if (best) return best;
    }
    const grip = grips().find((each) => each.reach !== "near" && !apart(within(each, place), place));
    if (grip?.reach === "relative") {
      return { grip, index: 0, offset: plus(grip.places[0], place, -1), isNear: true };
    }
    return grip && { grip, index: 0, offset: [0, 0], isNear: false };
  }

  function placeOf({ clientX, clientY }) {
    const box = image.getBoundingClientRect();
    return [(clientX - box.left) / box.width, (clientY - box.top) / box.height];
  }

  let held = null;
  function moveHeld(place) {
    held.last = plus(place, held.offset);
    send(held.grip, held.index, held.last, false);
  }
  image.addEventListener("pointerdown", (event) => {
    held = event.button === 0 ? gripAt(placeOf(event)) : null;
    if (!held) return;
    image.setPointerCapture(event.pointerId);
    if (held.grip.axis === "xy" && !held.grip.is_brush) image.style.cursor = "grabbing";
    if (!held.isNear) moveHeld(placeOf(event));
  });
  image.addEventListener("pointermove", (event) => {
    const place = placeOf(event);
    if (held) {
      if (!held.grip.is_brush || apart(place, held.last) > PAINT_PIXELS) moveHeld(place);
      return;
    }
    const found = gripAt(place);
    image.style.cursor = !found ? "default" : found.isNear ? CURSORS[found.grip.axis] : "crosshair";
  });
  image.addEventListener("lostpointercapture", () => {
    if (held?.last) send(held.grip, held.index, held.grip.is_brush ? null : held.last, true);
    held = null;
    image.style.cursor = "";
  });
  // A finger on a grip drags it, and elsewhere scrolls the page.
  image.addEventListener("touchstart", (event) => held && event.preventDefault(), { passive: false });

  // Each grip has a ring that Tab reaches. It keeps its own place while it has the focus, so that
  // small steps add up even where the value is rounded.
  const rings = new Map();
  function putRing(ring, place) {
    ring.place = within(ring.grip, place);
    Object.assign(ring.style, percent(ring.place));
  }
  function homeRing(ring) {
    const { places, box, is_line } = ring.grip;
    ring.index = is_line || !places.length ? 0 : (ring.index + places.length) % places.length;
    const middle = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    const [before, after] = [(places.length - 1) >> 1, places.length >> 1].map((at) => places[at]);
    const home = is_line && before ? plus(before, plus(after, before, -1), 0.5) : places[ring.index];
    putRing(ring, home ?? middle);
  }
  function pressKey(ring, event) {
    const { grip } = ring;
    if (isShortcut(event)) return;
    if (event.key in ARROWS) {
      const [across, down] = ARROWS[event.key];
      const step = [
        grip.axis === "y" ? 0 : across / image.clientWidth,
        grip.axis === "x" ? 0 : down / image.clientHeight,
      ];
      putRing(ring, plus(ring.place, step, KEY_PIXELS * (event.shiftKey ? 5 : 1)));
      if (!grip.is_brush) send(grip, ring.index, ring.place, true);
    } else if (event.key === "PageDown" || event.key === "PageUp") {
      ring.index += event.key === "PageDown" ? 1 : -1;
      homeRing(ring);
    } else if (event.key === "Enter") {
      send(grip, ring.index, ring.place, true);
    } else return;
    event.preventDefault();
  }
  follow(model, "grips", () => {
    for (const [name, ring] of rings) {
      if (grips().some((grip) => grip.name === name)) continue;
      ring.remove();
      rings.delete(name);
    }
    for (const grip of grips()) {
      if (!rings.has(grip.name)) {
        const ring = element(el, "div", "ld-grip", { tabIndex: 0, role: "application", index: 0 });
        ring.addEventListener("keydown", (event) => pressKey(ring, event));
        ring.addEventListener("focus", () => homeRing(ring));
        rings.set(grip.name, ring);
      }
      const ring = Object.assign(rings.get(grip.name), { grip });
      const keys = [grip.is_brush ? "arrow keys, then Enter" : "arrow keys"];
      if (!grip.is_line && grip.places.length > 1) keys.push("Page Down for the next");
      ring.dataset.grip = grip.name;
      ring.ariaLabel = `${grip.name}: ${keys.join("; ")}`;
      if (document.activeElement !== ring) homeRing(ring);
    }
  });

  follow(model, "value", () => {
    const source = asDataUrl(model.get("value"));
    if (source !== image.getAttribute("src")) image.src = source;
  });
  follow(model, "alt", () => (image.alt = model.get("alt")));

  // The dot sets off only once the picture is at rest. While it moves, it slows the frames.
  let departure;
  function halt() {
    clearTimeout(departure);
    traveller.getAnimations().forEach((animation) => animation.cancel());
  }
  function travel() {
    const frames = model.get("trail").map((place) => ({ ...percent(place), opacity: 1 }));
    if (frames.length < 2 || matchMedia("(prefers-reduced-motion)").matches) return;
    traveller.animate(frames, { duration: 1800, iterations: 3, easing: "ease-in-out" });
  }
  function travelSoon() {
    halt();
    if (model.get("state") === "current") departure = setTimeout(travel, REST_MS);
  }
  follow(model, "trail", travelSoon);
  follow(model, "state", () => {
    el.dataset.state = model.get("state");
    travelSoon();
  });

  // Menus and buttons speak to the kernel themselves. A message sent after theirs is answered once
  // they have been dealt with, and until then the picture counts as out of date.
  function awaitKernel({ type, target }) {
    const senders = type === "click" ? ".widget-button" : "select, .widget-text, .widget-checkbox";
    if (target.closest(senders)) setTimeout(() => signal.aborted || post.post({}, mergeMoves));
  }

  // Every explorer has one picture, so the picture looks after the whole explorer.
  const removal = new AbortController();
  const { signal } = removal;
  listenInExplorer(el, ["change", "click"], awaitKernel, signal);
  shareKeys(el, signal);
  watchKernel(model, el, signal);
  repairAtRest(model, el, signal);
  return () => {
    removal.abort();
    post.stop();
    halt();
  };
}

export default {
  initialize({ model }) {
    initialize({ model });
    keepStoredPictures(model.widget_manager);
  },
  render,
};
