// This file teaches Monaco the shell syntax: colours, brackets and completion.
import type { Suggestion } from '../../../shared/query/suggest';
import { contextAt, type CursorContext } from '../../../shared/syntax/cursor-context';
import { quote } from '../../../shared/syntax/print';
import { isDark, onThemeChange, cssVariable } from '../theme';
import { editor, languages, Range } from './monaco-api';

export const LANGUAGE = 'mongo';

export type Suggest = (context: CursorContext) => Promise<Suggestion[]>;
export const suggesters = new WeakMap<editor.ITextModel, Suggest>();

const kinds: Readonly<Record<Suggestion['kind'], languages.CompletionItemKind>> = {
  field: languages.CompletionItemKind.Field,
  operator: languages.CompletionItemKind.Operator,
  constructor: languages.CompletionItemKind.Constructor,
  value: languages.CompletionItemKind.Value,
};

function applyTheme(): void {
  const rules = {
    '': 'text',
    string: 'type-string',
    number: 'type-number',
    keyword: 'type-keyword',
    type: 'type-id',
    operator: 'accent',
    comment: 'muted',
  };
  const colors = {
    'editor.background': 'surface',
    'editor.foreground': 'text',
    'editorCursor.foreground': 'text',
    'editorLineNumber.foreground': 'muted',
    'editorLineNumber.activeForeground': 'text',
    'editorError.foreground': 'failed',
    'editorBracketMatch.background': 'selected',
    'editorBracketMatch.border': 'selected',
    'editorWidget.background': 'surface-raised',
    'editorWidget.border': 'line-strong',
    'editorSuggestWidget.selectedBackground': 'selected',
    'editorSuggestWidget.selectedForeground': 'text',
    'editorSuggestWidget.selectedIconForeground': 'text',
    'editorSuggestWidget.highlightForeground': 'accent',
    'editorSuggestWidget.focusHighlightForeground': 'accent',
  };
  editor.defineTheme('sextant', {
    base: isDark() ? 'vs-dark' : 'vs',
    inherit: false,
    rules: Object.entries(rules).map(([name, color]) => ({ token: name, foreground: cssVariable(color).slice(1) })),
    colors: Object.fromEntries(Object.entries(colors).map(([name, color]) => [name, cssVariable(color)])),
  });
  editor.setTheme('sextant');
}

function snippetOf({ insert, after = '' }: Suggestion, { outside }: CursorContext, blank: boolean): string {
  // A field name is the user's text, and must not be read as a snippet's variable.
  const literal = (text: string): string => text.replace(/[$}\\]/g, '\\$&');
  const body = `${literal(insert)}$0${literal(after)}`;
  return outside && blank ? `{ ${body} \\}` : body;
}

async function complete(model: editor.ITextModel, offset: number): Promise<languages.CompletionList> {
  const text = model.getValue();
  const context = contextAt(text, offset);
  if (!context) return { suggestions: [] };
  const range = Range.fromPositions(model.getPositionAt(context.start), model.getPositionAt(context.end));
  const blank = text.trim().length <= context.end - context.start;
  const hasColon = /^\s*:/.test(text.slice(context.end));
  const found = (await suggesters.get(model)?.(context)) ?? [];
  // With a finished value still on offer, Enter would accept it again and not run.
  const typed = text.slice(context.start, context.end).replaceAll("'", '"');
  if (found.some(({ insert }) => insert === typed)) return { suggestions: [] };
  const suggestions = found.map((suggestion, index) => {
    const { label, kind, detail, insert } = suggestion;
    const bare = label.replace(/^"|"$/g, '');
    return {
      label: { label, description: detail },
      kind: kinds[kind],
      range,
      filterText: context.quoted ? text.charAt(context.start) + quote(bare).slice(1) : bare,
      sortText: String(index).padStart(5, '0'),
      insertText: snippetOf(
        hasColon ? { ...suggestion, insert: insert.replace(/: .*$/, ''), after: '' } : suggestion,
        context,
        blank,
      ),
      insertTextRules: languages.CompletionItemInsertTextRule.InsertAsSnippet,
    };
  });
  // The list is marked incomplete, so that Monaco asks again as the value is typed, and the check above sees it
  // finished.
  return { suggestions, incomplete: context.expects === 'value' };
}

export function registerLanguage(): void {
  languages.register({ id: LANGUAGE });
  const pairs: [string, string][] = [
    ['{', '}'],
    ['[', ']'],
    ['(', ')'],
  ];
  languages.setLanguageConfiguration(LANGUAGE, {
    comments: { lineComment: '//', blockComment: ['/*', '*/'] },
    brackets: pairs,
    colorizedBracketPairs: [],
    autoClosingPairs: [...pairs, '""', "''"].map(([open = '', close = '']) => ({
      open,
      close,
      notIn: ['string', 'comment'],
    })),
    wordPattern: /[\p{L}\p{N}_$.]+/u,
  });
  languages.setMonarchTokensProvider(LANGUAGE, {
    tokenizer: {
      root: [
        [/\/\/.*/, 'comment'],
        [/\/\*/, 'comment', '@comment'],
        [/(?:\$\w+|"\$\w+")(?=\s*:)/, 'operator'],
        [/(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\w+)(?=\s*:)/, 'name'],
        [/"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?/, 'string'],
        [/\/(?:[^/\\]|\\.)+\/\w*|(?:true|false|null|undefined|new)\b/, 'keyword'],
        [/-?\d[\d_]*\.?\d*(?:[eE][+-]?\d+)?|NaN|-?Infinity/, 'number'],
        [/[A-Z][\w.]*(?=\()/, 'type'],
        [/[\w$]+/, 'name'],
      ],
      comment: [
        [/\*\//, 'comment', '@pop'],
        [/./, 'comment'],
      ],
    },
  });
  languages.registerCompletionItemProvider(LANGUAGE, {
    triggerCharacters: ['$', '"', "'", '.'],
    provideCompletionItems: (model, position) => complete(model, model.getOffsetAt(position)),
  });
  applyTheme();
  onThemeChange(applyTheme);
}
