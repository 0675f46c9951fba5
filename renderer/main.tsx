import '@fontsource-variable/inter';
import '@fontsource-variable/jetbrains-mono';
import './ui/tokens.css';
import './ui/base.css';
import './ui/kit.css';
import './workbench/features';
import { createRoot } from 'react-dom/client';
import { App } from './workbench/App';
import { logCaughtError, logUncaughtErrors } from './workbench/page-errors';
import { restore, start } from './workbench/startup';

logUncaughtErrors();
const container = document.getElementById('root');
if (container) {
  // Text laid out in a fallback font would be laid out again a moment later.
  const fonts = ['13px "Inter Variable"', '12px "JetBrains Mono Variable"'].map((font) => document.fonts.load(font));
  await Promise.all([restore(), ...fonts]);
  createRoot(container, { onCaughtError: logCaughtError }).render(<App />);
  start();
}
