import { SextantError } from '../../shared/errors';

export const USAGE = `Sextant, a desktop explorer for MongoDB

Usage
  sextant [URI] [options]                  open the window
  sextant playground [--profile-dir DIR]   run the local replica set with no window; prints its URI
  sextant playground --sharded             run the shop on two shards instead; prints the router's URI
  sextant import URI DB.COLLECTION FILE    JSON, CSV, TSV or BSON, gzipped or not
  sextant export URI DB.COLLECTION FILE    .json .ndjson .csv .tsv or .bson, and .gz after any of them
  sextant dump URI DB DIR [--gzip]         write DIR/DB in mongodump's layout
  sextant restore URI DB DIR               create a dump's collections in DB
  sextant migrate status|up|down URI DIR   the database is the URI's, or that of --db
  sextant migrate mark URI DIR VERSION applied|pending
  sextant migrate adopt URI DIR [VERSION]  take over what golang-migrate or migrate-mongo has applied
  sextant migrate ignore URI DIR           that tool's record belongs to another folder
  sextant --help | --version

The window
  --playground            connect to the local playground
  --open DB.COLLECTION    open a collection
  --profile-dir DIR       keep connections, tabs and the playground in DIR
  --screenshot FILE       wait for the first documents, write a PNG and exit
  --link URI              fill the connection form, and connect to nothing; it comes last
  Chromium switches, such as --remote-debugging-port=9222, pass through.

import
  --mode insert|upsert|merge   upsert replaces the document with the same key; merge sets the file's fields in it
  --key FIELD[,FIELD]          the key; _id by default
  --preview                    print the first documents, and write nothing
  --format json|csv|bson       --encoding NAME   --delimiter CHAR|tab   --header-line N (0 for none)
  --type COLUMN=TYPE           string int long double decimal bool date objectId uuid json or skip; may be repeated
  --date-order dmy|mdy         --decimal point|comma   --time-zone ZONE (UTC by default)
  --empty omit|null|text       what an empty cell becomes
  --short-rows                 accept rows with fewer cells than the header
  --keep-apostrophes           keep the apostrophe of '=1+1

export
  --filter DOC  --projection DOC  --sort DOC  --skip N  --limit N  --collation DOC  --hint INDEX
  --pipeline STAGES            in place of the first five
  --plain                      JSON without type wrappers
  --delimiter CHAR  --bom      for CSV

migrate
  --db NAME   --group NAME (for several folders in one database)   --dry-run (print the commands)
`;

export function misuse(message: string): SextantError {
  return new SextantError('Usage', message, { hint: 'See sextant --help.' });
}
