/** The build copies an imported asset, and the import gives its path. */
declare module '*?asset' {
  const path: string;
  export default path;
}
