// The widgets of ipywidgets have no courier: a lost message leaves one out of date, or waiting for
// ever. So once an explorer comes to rest, the kernel is asked, once, to state all of it again.
const REPAIR_MS = 2000;

async function widgetsInExplorer(model, el) {
  const picture = await model.widget_manager.get_model(model.get("widget_id"));
  let view = (await Promise.all(Object.values(picture.views))).find((each) => each.el === el);
  while (view && !view.el.matches(".ld-explorer")) view = view.options.parent;
  const withChildren = (widget) => [widget, ...(widget.get("children") ?? []).flatMap(withChildren)];
  return view ? withChildren(view.model) : [picture];
}

function repairAtRest(model, el, signal) {
  let [timer, unanswered] = [undefined, []];
  // The kernel has now dealt with all that was sent earlier, so these widgets wait in vain.
  const post = courier(model, null, () => {
    for (const widget of unanswered.filter(isWaiting)) {
      widget._handle_status({ content: { execution_state: "idle" } });
    }
  });
  const isWaiting = (widget) => widget._pending_msgs > 0;

  async function repair() {
    const widgets = await widgetsInExplorer(model, el);
    if (signal.aborted) return;
    unanswered = widgets.filter(isWaiting);
    post.post({ restate: widgets.map((widget) => widget.model_id) }, latest);
  }
  function repairSoon() {
    clearTimeout(timer);
    timer = setTimeout(() => repair().catch(console.warn), REPAIR_MS);
  }
  listenInExplorer(el, ["change", "pointerup", "keyup"], repairSoon, signal);
  model.on("change:state", repairSoon);
  signal.addEventListener("abort", () => {
    clearTimeout(timer);
    post.stop();
  });
}
