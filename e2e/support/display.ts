import { test as base } from '@playwright/test';
import { startVirtualDisplay } from '../../app/cli/display';
import { hasDisplay } from '../../app/cli/has-display';

/** Where there is no real display each worker has a virtual one, and with it its own focus and clipboard. */
export const test = base.extend({
  display: [
    async ({}, use) => {
      const display = hasDisplay() ? undefined : await startVirtualDisplay();
      Object.assign(process.env, display?.env);
      await use(undefined);
      await display?.stop();
    },
    { scope: 'worker', auto: true },
  ],
});
