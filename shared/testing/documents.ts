import { encodeDocument } from '../bson/encode';
import { BsonNode } from '../bson/node';
import { parseDocument } from '../syntax/parse';

export const bytesOf = (text: string) => encodeDocument(parseDocument(text));
export const nodeOf = (text: string) => BsonNode.document(bytesOf(text));
