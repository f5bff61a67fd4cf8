// Declares the vendored libraries that pages load as plain scripts, as far as our modules use them.

declare const L: typeof import("leaflet");

declare const htmx: {
  swap(options: object): Promise<void>;
  on(event: string, listener: (event: CustomEvent) => void): void;
};

declare const Plotly: {
  react(element: Element, data: unknown, layout: unknown, config: object): Promise<unknown>;
  relayout(element: Element, changes: object): Promise<unknown>;
  downloadImage(element: Element, options: object): Promise<string>;
  Plots: { resize(element: Element): void };
};

declare const SwaggerUIBundle: (options: object) => unknown;
