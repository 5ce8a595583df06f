// An explorer's output holds a picture and a view of the widget. JupyterLab prefers the view even
// when no kernel holds the widget, and then shows an error. So in the saved file the view is set
// aside in the output's metadata, and it is put back if the kernel turns out to hold the widget.
const VIEW = "application/vnd.jupyter.widget-view+json";

function setViewsAside(saved) {
  const setAside = (output) => {
    const { [VIEW]: view, ...data } = output.data ?? {};
    if (!view || !output.metadata?.ldwidgets) return output;
    return { ...output, data, metadata: { ...output.metadata, ldwidgets: { view } } };
  };
  const cells = saved.cells.map((cell) => (cell.outputs ? { ...cell, outputs: cell.outputs.map(setAside) } : cell));
  return { ...saved, cells };
}

function putViewsBack(notebook, kernel) {
  const wasDirty = notebook.dirty;
  for (const { outputs } of notebook.cells) {
    for (let index = 0; index < outputs?.length; index++) {
      const output = outputs.get(index);
      const view = output.metadata.ldwidgets?.view;
      if (!view || output.data[VIEW] || !kernel?.hasComm(view.model_id)) continue;
      output.setData({ data: { ...output.data, [VIEW]: view } });
    }
  }
  notebook.dirty = wasDirty;
}

function keepStoredPictures(manager) {
  const notebook = manager.context?.model;
  if (!notebook?.cells || notebook.keepsLdPictures) return;
  notebook.keepsLdPictures = true;
  const toJSON = notebook.toJSON.bind(notebook);
  notebook.toJSON = () => setViewsAside(toJSON());
  const revive = () => putViewsBack(notebook, manager.kernel);
  manager.restored.connect(revive);
  revive();
}
