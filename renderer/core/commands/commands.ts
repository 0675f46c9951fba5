import { shortcutLabel } from '../../ui/keys';
import type { Action } from '../../ui/Menu';
import { applies, type Command } from '../registry/command';
import { registered } from '../registry/registry';
import { activeTab } from '../tabs/tab-store';

/** An action that knows which command or menu item it came from. */
export interface IdentifiedAction extends Action {
  id: string;
}

export function actionOf<Subject>(command: Command<Subject>, subject: Subject): IdentifiedAction {
  const { id, label, icon, keys: [binding] = [] } = command;
  return { id, label, icon, shortcut: binding && shortcutLabel(binding), run: () => command.run(subject) };
}

/** Returns the commands that apply to the tab in front. */
export function availableCommands(): Command[] {
  const tab = activeTab();
  return registered('commands').filter((command) => applies(command, tab));
}

/** Runs a command if it applies now. A feature can use this to reach another that it does not import. */
export function runCommand(id: string): void {
  const command = registered('commands').find((other) => other.id === id);
  if (!command) throw new Error(`No feature has registered the command ${id}.`);
  const tab = activeTab();
  if (applies(command, tab)) command.run(tab);
}
