// Features register here as their modules load, before anything is drawn. Lower layers and the workbench reach
// features only by reading this registry.
import type { Tab, TabKind } from '../../../shared/contract/tabs/kinds';
import type { Feature, LiveList } from './feature';
import type { PageDefinition, TabKindDefinition, TabWithPages } from './tab-kind';

type ListName = { [Name in keyof Feature]-?: Required<Feature>[Name] extends unknown[] ? Name : never }[keyof Feature];
type ItemOf<Name extends ListName> = Required<Feature>[Name][number];

const features: Feature[] = [];

/** No two registrations may share a name, since one would hide the other. */
function uniqueNames({ commands = [], menuItems = [], tabKinds = [], pages = [] }: Feature): string[] {
  return [
    ...commands.map(({ id }) => `The command ${id}`),
    ...menuItems.map(({ id, menu }) => `The item ${id} of the ${menu} menu`),
    ...tabKinds.map(({ kind }) => `The tab kind ${kind}`),
    ...pages.map(({ kind, page }) => `The page ${page} of the ${kind} tab`),
  ];
}

export function registerFeature(feature: Feature): void {
  const taken = new Set<string>();
  for (const name of [...features, feature].flatMap(uniqueNames)) {
    if (taken.has(name)) throw new Error(`${name} is registered twice.`);
    taken.add(name);
  }
  features.push(feature);
}

export function registeredFeatures(): readonly Feature[] {
  return features;
}

/** Joins one list, such as `commands`, of all the features. */
export function registered<Name extends ListName>(name: Name): ItemOf<Name>[] {
  return features.flatMap((feature): ItemOf<Name>[] => feature[name] ?? []);
}

export function inOrder<Item extends { order: number }>(items: readonly Item[]): Item[] {
  return items.toSorted((first, second) => first.order - second.order);
}

export function tabKindOf({ kind }: Tab): TabKindDefinition {
  const definition = registered('tabKinds').find((other) => other.kind === kind);
  if (!definition) throw new Error(`No feature has registered the tab kind ${kind}.`);
  return definition;
}

export function pagesOf(kind: TabKind): PageDefinition[] {
  return inOrder(registered('pages').filter((page) => page.kind === kind));
}

export function shownPageOf(tab: TabWithPages): PageDefinition {
  const definition = pagesOf(tab.kind).find(({ page }) => page === tab.page);
  if (!definition) throw new Error(`No feature has registered the page ${tab.page} of the ${tab.kind} tab.`);
  return definition;
}

/** Calls `listener` when any of the lists may have changed. Returns the function that stops listening. */
export function onListChange(lists: readonly LiveList<unknown>[], listener: () => void): () => void {
  const stops = lists.flatMap(({ stores }) => stores).map((store) => store.subscribe(listener));
  return () => stops.forEach((stop) => stop());
}
