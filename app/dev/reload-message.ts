/** `npm run dev` sends this to the app when the page has been built again. */
export const RELOAD_MESSAGE = 'reload';
