// These rules say what each folder may import. They hold for type-only and dynamic imports too, but not for tests.
import type { IForbiddenRuleType, IRegularForbiddenRuleType } from 'dependency-cruiser';

type Imported = IRegularForbiddenRuleType['to'];

/** Each layer of the renderer may import only the layers after it. */
const RENDERER_LAYERS = ['workbench', 'features', 'results', 'core', 'ui'];
const RENDERER_FEATURE_LIST = '^renderer/workbench/features\\.ts$';

function forbid(from: string, to: Imported, reason: string): IForbiddenRuleType {
  return { name: reason, severity: 'error', from: { path: from }, to };
}

/** A package has the first form when it is found in node_modules, and the second when it is not. */
function packages(...names: string[]): Imported {
  const anyName = `(${names.join('|')})`;
  return { path: [`(^|/)node_modules/(@types/)?${anyName}/`, `^${anyName}(/|$)`] };
}

const NODE_MODULES: Imported = { dependencyTypes: ['core'] };

const topLevelRules = [
  forbid('^shared/', { path: '^(app|main|renderer)/' }, 'shared/ imports no other top-level folder.'),
  forbid('^shared/', NODE_MODULES, 'shared/ also runs in the page, where there is no Node.'),
  forbid('^shared/', packages('electron', 'react', 'mongodb'), 'shared/ uses neither Electron, React nor the driver.'),
  forbid('^main/', { path: '^(app|renderer)/' }, 'main/ imports neither app/ nor renderer/.'),
  forbid('^main/', packages('electron', 'react'), 'main/ also runs under plain Node, without Electron or React.'),
  forbid('^app/', { path: '^renderer/' }, 'app/ does not import renderer/.'),
  forbid('^renderer/', { path: '^(app|main)/' }, 'renderer/ reaches the main process only through the contract.'),
  forbid('^renderer/', NODE_MODULES, 'The page has no Node.'),
  forbid('^renderer/', packages('electron', 'mongodb'), 'The page has neither Electron nor the driver.'),
  forbid(
    '^renderer/',
    { path: '^shared/contract/', dependencyTypesNot: ['type-only', 'type-import'] },
    'renderer/ takes only types from the contract.',
  ),
];

const rendererRules = [
  ...RENDERER_LAYERS.slice(1).map((layer, index) =>
    forbid(
      `^renderer/${layer}/`,
      { path: `^renderer/(${RENDERER_LAYERS.slice(0, index + 1).join('|')})/` },
      `Imports in renderer/ go down only: ${RENDERER_LAYERS.join(' → ')}.`,
    ),
  ),
  {
    name: 'The workbench imports features only through renderer/workbench/features.ts.',
    severity: 'error',
    from: { path: '^renderer/(workbench/|[^/]+$)', pathNot: RENDERER_FEATURE_LIST },
    to: { path: '^renderer/features/' },
  } satisfies IForbiddenRuleType,
];

const mainRules = [forbid('^main/core/', { path: '^main/(?!core/)' }, 'main/core/ imports no feature.')];

export const layerRules: IForbiddenRuleType[] = [
  ...topLevelRules,
  ...rendererRules,
  ...mainRules,
  forbid('', { path: '^\\.', couldNotResolve: true }, 'An import must name a file that exists.'),
];
