// The kernel's form: Python sends one state at a time.

export default {
  render({ model, el }) {
    el.classList.add("maf-picture", "maf-explorer");
    el.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the arrow keys for itself
    const control = model.get("controls").findIndex(({ seconds }) => seconds);
    const stop = control < 0 ? null : createPlayer(el, model.get("controls")[control],
      () => model.get("picture").positions[control], (position) => model.send({ control, position }));
    const picture = createPicture(el);
    const update = () => picture.show(model.get("picture").state, model.get("picture").pool);
    model.on("change:picture", update);
    update();
    return () => { stop?.(); picture.close(); };
  },
};
