/** The command sends this to the app to make it quit in order. A signal would kill it on Windows. */
export const QUIT_MESSAGE = 'quit';
