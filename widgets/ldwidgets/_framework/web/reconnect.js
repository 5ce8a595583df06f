// anywidget gives a script two seconds to load. After that it still shows the widget, but drops all
// that the kernel sends to it. A busy browser can be that slow, so such a widget is connected again
// with the handler of ipywidgets itself, and asks for the state that it missed.
async function reconnectIfDeaf(model) {
  const widget = await model.widget_manager.get_model(model.get("widget_id"));
  try {
    await widget._handle_comm_msg({ content: { data: { method: "custom", content: {} } } });
  } catch {
    const plain = Object.getPrototypeOf(Object.getPrototypeOf(widget));
    widget.comm.on_msg(plain._handle_comm_msg.bind(widget));
    widget.comm.send({ method: "request_state" }, {});
  }
}

// The test must not be awaited: it ends only after this function has.
function initialize({ model }) {
  reconnectIfDeaf(model).catch(console.warn);
}

