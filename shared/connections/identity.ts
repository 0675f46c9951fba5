/** The id of the built-in connection, which is always listed and never stored. */
export const PLAYGROUND_ID = 'playground';
export const PLAYGROUND_NAME = 'Playground';

export const connectionColors = ['teal', 'blue', 'violet', 'pink', 'red', 'amber', 'green', 'gray'] as const;
export type ConnectionColor = (typeof connectionColors)[number];
