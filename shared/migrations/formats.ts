// This file recognises the migration formats that Sextant does not run, from the names of their files.

const formats: readonly (readonly [name: RegExp, format: string])[] = [
  [/^\d+_.*\.(up|down)\.sql$/i, 'an SQL migration, named as for golang-migrate'],
  [/^[VU]\d[\d._]*__.+\.\w+$/, 'a migration named as for Flyway'],
  [/^\d+-.+\.[cm]?[jt]s$/i, 'a script named as for migrate-mongo'],
  [/^\d.*\.[cm]?js$/i, 'a JavaScript script'],
  [/^\d.*\.[cm]?ts$/i, 'a TypeScript script'],
  [/^\d.*\.go$/i, 'a Go program'],
  [/^\d.*\.py$/i, 'a Python script'],
  [/^\d.*\.rb$/i, 'a Ruby script'],
  [/^\d.*\.sql$/i, 'an SQL migration'],
  [/^\d+_.*\.(up|down)\.(?!json)\w+$/i, 'named as for golang-migrate, but not as JSON'],
  [/changelog.*\.(xml|ya?ml)$/i, 'a changelog named as for Liquibase'],
];

/** Describes the first file that is in another format, and says how many such files there are. */
export function describeOtherFormats(fileNames: readonly string[]): string | undefined {
  const found = fileNames.flatMap((file) => {
    const format = formats.find(([name]) => name.test(file))?.[1];
    return format ? [`${file} is ${format}`] : [];
  });
  if (found.length === 0) return undefined;
  const more = found.length > 1 ? `, and one of ${found.length} files that Sextant does not run` : '';
  return `${found[0]}${more}. Sextant runs only lists of database commands, in VERSION_name.up.json.`;
}
