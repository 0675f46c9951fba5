// Electron on Windows exits without a word if any argument follows a URL, unless `--` comes before them.
// Sextant's own arguments therefore follow a `--`, on every system.

const SEPARATOR = '--';

// Chromium ignores switches it does not know, so passing everything on would hide typing mistakes.
const CHROMIUM_SWITCH =
  /^--(remote-|inspect|disable-|enable-|no-|use-|force-|ozone-|gtk-|proxy-|host-|log-|trace-|ignore-|allow-|in-process-|password-store|js-flags|lang|v=|vmodule|headless|user-data-dir|original-process-)/;

export function isChromiumSwitch(arg: string): boolean {
  return CHROMIUM_SWITCH.test(arg);
}

/** Chromium's switches come first, since it reads none after the separator. */
export function toElectronArguments(argv: readonly string[]): string[] {
  // What follows `--link` comes from a web page, so none of it may become a switch.
  const linkAt = argv.includes('--link') ? argv.indexOf('--link') : argv.length;
  const typed = argv.slice(0, linkAt);
  const own = typed.filter((arg) => !isChromiumSwitch(arg));
  return [...typed.filter(isChromiumSwitch), SEPARATOR, ...own, ...argv.slice(linkAt)];
}

/** Returns the arguments of the `sextant` command, from Electron's `process.argv`. */
export function fromElectronArguments(argv: readonly string[], runsFromFolder: boolean): string[] {
  const args = argv.slice(1);
  // Run from a checkout, Electron's first plain argument is the app's folder.
  if (runsFromFolder)
    args.splice(
      args.findIndex((arg) => !arg.startsWith('-')),
      1,
    );
  const firstOwn = args.findIndex((arg) => !isChromiumSwitch(arg));
  if (args[firstOwn] === SEPARATOR) args.splice(firstOwn, 1);
  return args;
}
