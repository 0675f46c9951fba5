/** The local deployment behind the built-in connection. `main/playground` implements it. */
export interface PlaygroundServer {
  /** Throws unless the playground is running. */
  uri(): string;
  /** Resolves with the URI. `report` is told what is being done, because a first start can take minutes. */
  start(report: (detail: string) => void): Promise<string>;
  /** Stops the servers once `after` has settled. */
  stop(after?: Promise<void>): Promise<void>;
  erase(): Promise<void>;
}
