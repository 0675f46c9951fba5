// dependency-cruiser's own rule for folders misses a cycle that enters a subfolder, and names no file to mend.

export interface Import {
  from: string;
  to: string;
}

/** All imports from one entry of a folder to another entry of it. The name of an entry that is a folder ends in a slash. */
export interface Link {
  from: string;
  to: string;
  imports: Import[];
}

/** Returns the two entries that hold the two files, in the deepest folder that holds both. */
function divergingEntries({ from, to }: Import): Import {
  const fromParts = from.split(/(?<=\/)/);
  const toParts = to.split(/(?<=\/)/);
  const depth = fromParts.findIndex((part, index) => part !== toParts[index]) + 1;
  return { from: fromParts.slice(0, depth).join(''), to: toParts.slice(0, depth).join('') };
}

function linksOf(imports: readonly Import[]): Link[] {
  const links = new Map<string, Link>();
  for (const one of imports) {
    const entries = divergingEntries(one);
    const key = `${entries.from} ${entries.to}`;
    const link = links.get(key) ?? { ...entries, imports: [] };
    link.imports.push(one);
    links.set(key, link);
  }
  return [...links.values()];
}

/** Returns, for each entry, the entries that it imports directly or through others. */
function reachability(links: readonly Link[]): Map<string, Set<string>> {
  const targets = new Map<string, string[]>();
  for (const { from, to } of links) targets.set(from, [...(targets.get(from) ?? []), to]);
  const reachable = new Map<string, Set<string>>();
  for (const [start, direct] of targets) {
    const reached = new Set(direct);
    // A loop over a set also visits what is added to it meanwhile.
    for (const entry of reached) targets.get(entry)?.forEach((next) => reached.add(next));
    reachable.set(start, reached);
  }
  return reachable;
}

/** Returns the links that lead out of a folder or into one, and are part of a cycle. */
export function findFolderCycles(imports: readonly Import[]): Link[] {
  const links = linksOf(imports);
  const reachable = reachability(links);
  return links.filter(({ from, to }) => (from.endsWith('/') || to.endsWith('/')) && reachable.get(to)?.has(from));
}
