import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';
import { ownClientRule, writePathRules } from './app/dev/write-path-rules.mjs';

const tests = ['**/*.test.ts', '**/*.matrix.ts', '**/testing/**', 'e2e/**', '*.config.*'];

/** Imports go one way: app → main → shared ← renderer. */
function boundary(folder, forbidden, extra = []) {
  const patterns = [{ regex: forbidden.join('|'), message: `${folder}/ may not depend on this.` }, ...extra];
  return { files: [`${folder}/**`], ignores: tests, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}
const folder = (...names) => `^(\\.\\./)+(${names.join('|')})/`;

export default defineConfig(
  { ignores: ['.dev', 'out', 'dist', 'test-results'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    rules: {
      'no-undef': 'off',
      'no-eval': 'error',
      'no-new-func': 'error',
      'no-control-regex': 'off',
      eqeqeq: 'error',
      '@typescript-eslint/no-invalid-void-type': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{app,main,renderer,shared}/**/*.{ts,tsx}'],
    ignores: tests,
    extends: [ts.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ['renderer/**'],
    plugins: { 'react-hooks': reactHooks },
    rules: {
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
      'no-restricted-globals': ['error', 'alert', 'confirm', 'prompt'],
      'no-restricted-syntax': [
        'error',
        { selector: '[name=/^(dangerouslySetInnerHTML|innerHTML)$/]', message: "Users' text stays text." },
      ],
    },
  },
  {
    files: ['main/**'],
    // The playground and the lab's faults set up and harm only servers that Sextant itself has started.
    ignores: [...tests, 'main/core/**', 'main/playground/**', 'main/lab/faults.ts'],
    rules: { 'no-restricted-syntax': ['error', ...writePathRules, ownClientRule] },
  },
  { files: ['main/lab/workload.ts'], rules: { 'no-restricted-syntax': ['error', ...writePathRules] } },
  // Playwright reads a fixture's needs from its destructured parameter, even when it has none.
  { files: ['e2e/**'], rules: { 'no-empty-pattern': 'off' } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  boundary('shared', [folder('app', 'main', 'renderer'), '^node:', '^(electron|react|mongodb)$']),
  boundary('main', [folder('app', 'renderer'), '^(electron|react)$']),
  boundary('app', [folder('renderer')]),
  boundary(
    'renderer',
    [folder('app', 'main'), '^node:', '^(electron|mongodb)$'],
    [{ regex: 'shared/contract', allowTypeImports: true, message: 'The renderer takes only types from the contract.' }],
  ),
);
