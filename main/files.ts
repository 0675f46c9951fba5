/** What only the shell can do with files. A file is written only where the person has chosen in a dialog. */
export interface Files {
  /** Nothing if the dialog was cancelled. */
  chooseToOpen(title: string): Promise<string | undefined>;
  chooseToSave(title: string, name: string): Promise<string | undefined>;
  chooseFolder(title: string): Promise<string | undefined>;
  /** Shows it in the system's file manager. */
  reveal(path: string): void;
  /** The built probe, which may lie inside the app's archive. */
  probe: string;
}

/** A name from a server as a suggestion for a file's, which cannot lead to another folder. */
export function safeName(name: string): string {
  return (
    name
      .replace(/[\0-\x1f/\\:*?"<>|]/g, '_')
      .replace(/^\.+/, '_')
      .slice(-200) || 'file'
  );
}
