/** What the live views send carries these comments, by which the profiler and the list of operations leave it out. */
export const LIVE_COMMENTS = {
  tail: 'sextant tail',
  changes: 'sextant changes',
  activity: 'sextant activity',
} as const;
