// This file says what an account was not allowed to do. A privilege is named only where the command needs no other.
import type { ErrorData } from '../../../shared/errors';

const ASK_FOR_A_ROLE = 'Ask for a role that grants it.';

const privileges: Readonly<Record<string, string>> = {
  profile: 'enableProfiler',
  drop: 'dropCollection',
  dropIndexes: 'dropIndex',
  killOp: 'killop',
  count: 'find',
  delete: 'remove',
  explain: 'find',
  create: 'createCollection',
  createIndexes: 'createIndex',
};

function privilegeOf(command: string, text: string): string {
  if (command !== 'aggregate') return privileges[command] ?? command;
  return /\$(changeStream|indexStats|collStats):/.exec(text)?.[1] ?? (text.includes('$currentOp') ? 'inprog' : 'find');
}

/** The server does not say which privilege is missing, so for a command that needs several, none is blamed. */
function describeSeveral(command: string, resource: string, text: string): Partial<ErrorData> | undefined {
  const say = (what: string, hint = ASK_FOR_A_ROLE): Partial<ErrorData> => ({
    message: `This account may not ${what}.`,
    hint,
  });
  const explained = /\{ explain: \{ (update|delete): /.exec(text)?.[1];
  if (explained) return say(`${explained} documents here`);
  if (/\{ \$(out|merge):/.test(text)) return say('write where this pipeline does, or read what it reads');
  if (/\bbypassDocumentValidation: true/.test(text))
    return say(
      `run ${command} on ${resource} while bypassing validation`,
      'That also needs the bypassDocumentValidation privilege, which readWrite does not grant.',
    );
  if (/\bviewOn: |\{ \$(lookup|graphLookup|unionWith):/.test(text))
    return say(`run ${command} on ${resource}, or read a collection that it refers to`);
  if (/\bupsert: true/.test(text)) return say(`both update and insert documents in ${resource}`);
  if (command === 'renameCollection') return say(`rename ${resource} to that name`);
  return undefined;
}

export function describeUnauthorized(text: string): Partial<ErrorData> {
  if (text.includes('requires authentication'))
    return { message: 'This server requires a login.', hint: 'Edit the connection and add a user name and password.' };
  // The server's message repeats the whole command, the user's filter included.
  const [, database = '', command, collection] =
    /^not authorized on (\S+) to execute command \{ (\w+): (?:"([^"]*)")?/.exec(text) ?? [];
  if (!command) return {};
  const namespace = command === 'renameCollection' ? collection : collection && `${database}.${collection}`;
  const resource = namespace || database;
  return (
    describeSeveral(command, resource, text) ?? {
      message: `This account lacks the ${privilegeOf(command, text)} privilege on ${resource}.`,
      hint: ASK_FOR_A_ROLE,
    }
  );
}
