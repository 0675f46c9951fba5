// A connection string never needs the tables of international domain names, which are slow to load. Node has its own.
export { domainToASCII as toASCII } from 'node:url';
