// Shows the API's documentation. With the validator off, the page contacts no other host.
SwaggerUIBundle({ url: "/openapi.json", dom_id: "#docs", validatorUrl: null });
