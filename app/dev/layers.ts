import { cruise } from 'dependency-cruiser';
import { findFolderCycles, type Import } from './folder-cycles';
import { layerRules } from './layer-rules';

const SOURCE_FOLDERS = ['app', 'main', 'renderer', 'shared'];
const TESTS = ['^(main|renderer|shared)/testing/', '\\.(test|matrix)\\.ts$'];
const CHECKED_FOR_CYCLES = /^(main|renderer|shared)\//;

export interface LayerProblem {
  reason: string;
  imports: Import[];
}

/** Reads every import of the source under `root`, and returns those that break a rule or make a cycle of folders. */
export async function findLayerProblems(root: string): Promise<LayerProblem[]> {
  const { output } = await cruise(
    SOURCE_FOLDERS,
    {
      baseDir: root,
      validate: true,
      ruleSet: { forbidden: layerRules },
      exclude: { path: TESTS },
      doNotFollow: { path: 'node_modules' },
      // Without this, an import of types alone would not be seen.
      tsPreCompilationDeps: true,
      skipAnalysisNotInRules: true,
    },
    { extensions: ['.ts', '.tsx', '.js', '.d.ts'] },
  );
  if (typeof output === 'string') throw new Error('dependency-cruiser gave a report in place of its data.');

  const { violations } = output.summary;
  const brokenRules = [...new Set(violations.map(({ rule }) => rule.name))].map((reason) => ({
    reason,
    imports: violations.filter(({ rule }) => rule.name === reason).map(({ from, to }) => ({ from, to })),
  }));
  const imports = output.modules
    .flatMap(({ source, dependencies }) => dependencies.map(({ resolved }) => ({ from: source, to: resolved })))
    .filter(({ from, to }) => CHECKED_FOR_CYCLES.test(from) && CHECKED_FOR_CYCLES.test(to));
  const cycles = findFolderCycles(imports).map(({ from, to, imports }) => ({
    reason: `${from} imports ${to}, which leads back to it.`,
    imports,
  }));
  return [...brokenRules, ...cycles];
}
