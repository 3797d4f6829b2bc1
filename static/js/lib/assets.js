/** The address of a file of static/dist/. @param {string} path */
export const asset = (path) =>
  new URL((document.documentElement.dataset.static ?? "/static/") + path, location.href).href;
