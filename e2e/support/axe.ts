import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';

/** Under a dialog only the dialog can be read, so only it is checked. */
export async function seriousViolations(page: Page, onlyRule?: string) {
  // The builder would send and compile a megabyte of script twice for each check, although the page has it already.
  const axeSource = (await page.evaluate(() => 'axe' in window)) ? 'undefined' : undefined;
  const axe = new AxeBuilder({ page, axeSource }).setLegacyMode().options({ resultTypes: ['violations'] });
  if (onlyRule) axe.withRules(onlyRule);
  if (await page.getByRole('dialog').count()) axe.include('[role=dialog]');
  return (await axe.analyze()).violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}
