// Starts the OpenAPI browser. It is a file of its own so that the page needs no inline script.

const browser = document.getElementById("browser");

Reflect.get(window, "SwaggerUIBundle")({
  domNode: browser,
  url: browser?.dataset.schema,
  docExpansion: "none",
  validatorUrl: null, // the default is a service on the internet
});
