import '@fontsource-variable/inter';
import '@fontsource-variable/jetbrains-mono';
import './ui/tokens.css';
import './ui/base.css';
import './ui/kit.css';
import { createRoot } from 'react-dom/client';
import { App } from './shell/App';
import { restore, start } from './shell/startup';

const container = document.getElementById('root');
if (container) {
  await restore();
  createRoot(container).render(<App />);
  start();
}
