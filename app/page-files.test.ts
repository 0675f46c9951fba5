import { expect, test } from 'vitest';
import { filesNamedIn } from './page-files';

test('the launch waits for each script and style that the page names, by the URL that the page asks for', () => {
  const html = `<script type="module" crossorigin src="./assets/start.js"></script>
    <link rel="stylesheet" crossorigin href="./assets/start.css">`;
  expect(filesNamedIn(html, 'sextant://app/index.html')).toEqual([
    'sextant://app/assets/start.js',
    'sextant://app/assets/start.css',
  ]);
});
