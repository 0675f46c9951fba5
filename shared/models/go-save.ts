// This file writes the Save method of a generated Go store.

function newId(idType: string, name: string): string {
  return idType === 'bson.ObjectID'
    ? '\tif document.ID.IsZero() {\n\t\tdocument.ID = bson.NewObjectID()\n\t}'
    : `\tif reflect.ValueOf(&document.ID).Elem().IsZero() {\n\t\treturn errors.New("a new ${name} needs an ID")\n\t}`;
}

export function saveMethods(idType: string, name: string, store: string): string {
  const ofId = idType === 'bson.ObjectID' ? 'gets an ID if it has none' : 'must have an ID';
  return `// Save inserts a new document, which ${ofId}. Of one that was loaded it writes only the changed
// fields, and a changed array whole, and returns mongo.ErrNoDocuments if the document is gone. A field that was
// null or missing stays so while it holds the zero that it was loaded as.
func (store ${store}) Save(ctx context.Context, document *${name}) error {
	type plain ${name}
	stored := document.origin.stored
	if stored != nil && stored.Lookup("_id").IsZero() {
		return errors.New("the ${name} was loaded without its _id")
	}
	current, err := document.origin.encode(plain(*document))
	if err != nil {
		return err
	}
	if stored != nil && stored.Lookup("_id").Equal(current.Lookup("_id")) {
		err = store.update(ctx, document, current)
	} else {
		err = store.insert(ctx, document)
	}
	if err != nil {
		return err
	}
	if stored, err = document.MarshalBSON(); err != nil {
		return err
	}
	document.origin.stored = stored
	document.origin.loaded, err = document.origin.marshal(plain(*document))
	return err
}

func (store ${store}) insert(ctx context.Context, document *${name}) error {
${newId(idType, name)}
	_, err := store.Collection.InsertOne(ctx, document)
	return err
}

func (store ${store}) update(ctx context.Context, document *${name}, current bson.Raw) error {
	set, unset, ok := document.origin.changes("", document.origin.stored, current)
	if !ok {
		return errors.New("an update cannot name a field that is empty, starts with $ or has a dot")
	}
	update := bson.D{}
	if len(set) > 0 {
		update = append(update, bson.E{Key: "$set", Value: set})
	}
	if len(unset) > 0 {
		update = append(update, bson.E{Key: "$unset", Value: unset})
	}
	if len(update) == 0 {
		return nil
	}
	filter := bson.D{{Key: "_id", Value: bson.D{{Key: "$eq", Value: current.Lookup("_id")}}}}
	result, err := store.Collection.UpdateOne(ctx, filter, update)
	if err == nil && result.Acknowledged && result.MatchedCount == 0 {
		return mongo.ErrNoDocuments
	}
	return err
}`;
}
