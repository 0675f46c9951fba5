import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNEL, type Reply, type Transport } from '../shared/contract/transport';

const transport: Transport = {
  send: (request) => ipcRenderer.send(CHANNEL, request),
  listen: (listener) => void ipcRenderer.on(CHANNEL, (_, reply: Reply) => listener(reply)),
  pathOf: (file) => webUtils.getPathForFile(file as File),
};

contextBridge.exposeInMainWorld('sextant', transport);
