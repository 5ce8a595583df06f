// Carries the user's moves to the kernel, one at a time. Moves made meanwhile are merged, so that
// no backlog builds. While any is under way, the element has the class "ld-waiting".
function courier(model, el, onIdle = () => {}) {
  const sender = Math.random();
  const queue = [];
  let isBusy = false;

  function sendNext() {
    const next = queue.shift();
    isBusy = next !== undefined;
    el.classList.toggle("ld-waiting", isBusy);
    if (isBusy) model.send({ ...next.message, sender }, undefined, next.buffers);
    else onIdle();
  }
  model.on("msg:custom", (reply) => reply.done === sender && sendNext());

  return {
    isBusy: () => isBusy,
    // `merge(waiting, message)` gives one message that stands for both, or nothing.
    post(message, merge = () => null, buffers = []) {
      const last = queue.at(-1);
      const merged = last && merge(last.message, message);
      if (merged) last.message = merged;
      else queue.push({ message, buffers });
      if (!isBusy) sendNext();
    },
  };
}

function element(parent, tag, className, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }, properties));
}

function follow(model, trait, show) {
  model.on(`change:${trait}`, show);
  show();
}
