// These entries of ESLint's `no-restricted-syntax` keep a feature from writing around `Writer`. The types do the rest:
// an operation without a permit is not given the driver's methods that write.

const WRITE_COMMANDS = [
  'insert',
  'update',
  'delete',
  'findAndModify',
  'bulkWrite',
  'create',
  'createIndexes',
  'collMod',
  'renameCollection',
  'drop',
  'dropIndexes',
  'dropDatabase',
];

export const writePathRules = [
  {
    selector:
      "NewExpression[callee.name=/^(WritePermit|AdmittedWrite|Writer)$/], ImportSpecifier[imported.name='checkWritable']",
    message: 'Begin a write with `writer.admit`, which applies the guards.',
  },
  {
    selector: "ObjectExpression > Property[key.name='writes']",
    message: 'Send a write with `permit.run` or `permit.send`.',
  },
  {
    selector: `CallExpression[callee.property.name='command'] > ObjectExpression > Property:first-child[key.name=/^(${WRITE_COMMANDS.join('|')})$/]`,
    message: 'Send a command that writes with `permit.send`.',
  },
  {
    selector: "MemberExpression[property.name='db']:matches([object.name='client'], [object.property.name='client'])",
    message: 'Reach the server through `operate` or a permit, and not through the bare client.',
  },
  {
    selector: "CallExpression[callee.object.name='journal'][callee.property.name='begin']",
    message: 'Begin an entry of the journal with `journaled` or `listedOnly`.',
  },
];

export const ownClientRule = {
  selector: "ImportSpecifier[imported.name='permitForOwnClient']",
  message: 'This permit assumes consent, so it is only for the command line and the lab’s load. Use `writer.admit`.',
};
