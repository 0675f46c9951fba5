// This is `npm run check:layers`.
import { findLayerProblems } from './layers';

const IMPORTS_SHOWN = 8;

const problems = await findLayerProblems(process.cwd());
for (const { reason, imports } of problems) {
  const lines = imports.slice(0, IMPORTS_SHOWN).map(({ from, to }) => `${from} → ${to}`);
  if (imports.length > IMPORTS_SHOWN) lines.push(`and ${imports.length - IMPORTS_SHOWN} more`);
  process.stderr.write(`${[reason, ...lines].join('\n  ')}\n`);
}
if (problems.length > 0) process.exitCode = 1;
