import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';

/** Under a dialog only the dialog can be read, so only it is checked. */
export async function seriousViolations(page: Page, onlyRule?: string) {
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] });
  if (onlyRule) axe.withRules(onlyRule);
  if (await page.getByRole('dialog').count()) axe.include('[role=dialog]');
  return (await axe.analyze()).violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}
