// This module stands in for the `whatwg-url` package, which the URI parser imports and which cannot load in a page.
export const { URL, URLSearchParams } = globalThis;
