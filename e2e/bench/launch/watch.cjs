// Loaded before an app's own code. Prints once the first document is in a painted frame, and quits.
const { app } = require('electron');

process.argv.splice(process.argv.indexOf('-r'), 2);

const painted = `new Promise((resolve) => {
  const look = () => document.body.textContent.includes('user-000000') ? setTimeout(resolve) : requestAnimationFrame(look);
  requestAnimationFrame(look);
})`;

app.on('browser-window-created', (_, { webContents }) =>
  webContents.once('dom-ready', async () => {
    await webContents.executeJavaScript(painted);
    console.log('shown');
    app.quit();
  }),
);
