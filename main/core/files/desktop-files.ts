/** What only the shell can do with files. A file is written only where the person has chosen in a dialog. */
export interface DesktopFiles {
  /** Nothing if the dialog was cancelled. */
  chooseToOpen(title: string): Promise<string | undefined>;
  chooseToSave(title: string, name: string): Promise<string | undefined>;
  chooseFolder(title: string): Promise<string | undefined>;
  /** Shows it in the system's file manager. */
  reveal(path: string): void;
  /** The built probe, which may lie inside the app's archive. */
  probe: string;
}
