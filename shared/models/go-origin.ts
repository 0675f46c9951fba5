// This file holds the Go code with which a generated struct remembers the document that it was loaded from. A struct
// cannot tell a null or a missing field from a zero, so only a comparison with what was loaded shows what the program
// has changed.

/** `origin` is the name of the type that `originType` declares. */
export function bsonMethods(struct: string, origin: string): string {
  return `// UnmarshalBSON decodes a document, and remembers it.
func (value *${struct}) UnmarshalBSON(data []byte) error {
	type plain ${struct}
	*value = ${struct}{}
	origin, err := ${origin}{}.decode(data, (*plain)(value), &value.Extra)
	value.origin = origin
	return err
}

// MarshalBSON gives each field that has not been changed just as it was stored.
func (value ${struct}) MarshalBSON() ([]byte, error) {
	type plain ${struct}
	return value.origin.encode(plain(value))
}`;
}

/** Everything is a method of the one type, so that the models of several collections can share a package. */
export function originType(origin: string): string {
  return `// ${origin} remembers the document that a struct was loaded from.
type ${origin} struct {
	// stored is the document as the server had it.
	stored bson.Raw
	// loaded is the struct as it was then, in which a null or a missing field may have become a zero.
	loaded bson.Raw
}

// decode fills a struct. The driver would read a stored "Email" into the field "email", so such a name goes to extra.
func (origin ${origin}) decode(data []byte, into any, extra *bson.M) (${origin}, error) {
	if len(data) == 0 {
		return origin, nil
	}
	elements, err := bson.Raw(data).Elements()
	if err != nil {
		return origin, err
	}
	tags := map[string]bool{}
	for _, field := range reflect.VisibleFields(reflect.TypeOf(into).Elem()) {
		name, _, _ := strings.Cut(field.Tag.Get("bson"), ",")
		tags[name] = true
	}
	exact, lookalikes := bson.D{}, bson.D{}
	for _, element := range elements {
		field := bson.E{Key: element.Key(), Value: element.Value()}
		if !tags[field.Key] && tags[strings.ToLower(field.Key)] {
			lookalikes = append(lookalikes, field)
		} else {
			exact = append(exact, field)
		}
	}
	if err := origin.convert(exact, into); err != nil {
		return origin, err
	}
	if len(lookalikes) > 0 {
		if err := origin.convert(lookalikes, extra); err != nil {
			return origin, err
		}
	}
	origin.stored = bytes.Clone(data)
	origin.loaded, err = origin.marshal(into)
	return origin, err
}

// encode gives the stored document with the changes that have been made to the struct since it was loaded.
func (origin ${origin}) encode(value any) (bson.Raw, error) {
	current, err := origin.marshal(value)
	if err != nil || origin.stored == nil {
		return current, err
	}
	names, stored, now := origin.fields(origin.stored, current)
	_, loaded, _ := origin.fields(origin.loaded, nil)
	merged := bson.D{}
	for _, name := range names {
		field := now[name]
		if field.Equal(loaded[name]) {
			field = stored[name]
		}
		if field.IsZero() {
			continue
		}
		if items, ok := origin.keepItems(stored[name], loaded[name], now[name]); ok {
			merged = append(merged, bson.E{Key: name, Value: items})
		} else {
			merged = append(merged, bson.E{Key: name, Value: field})
		}
	}
	return bson.Marshal(merged)
}

// keepItems gives an array in which the items that were loaded are as they were stored, wherever they have moved.
func (${origin}) keepItems(stored, loaded, now bson.RawValue) (bson.A, bool) {
	var lists [3][]bson.RawValue
	for index, value := range []bson.RawValue{stored, loaded, now} {
		array, ok := value.ArrayOK()
		if !ok {
			return nil, false
		}
		lists[index], _ = array.Values()
	}
	storedItems, loadedItems, items := lists[0], lists[1], bson.A{}
	if len(storedItems) != len(loadedItems) {
		return nil, false
	}
	key := func(item bson.RawValue) string { return item.Type.String() + string(item.Value) }
	originals := map[string][]bson.RawValue{}
	for index, item := range loadedItems {
		originals[key(item)] = append(originals[key(item)], storedItems[index])
	}
	for _, item := range lists[2] {
		if found := originals[key(item)]; len(found) > 0 {
			originals[key(item)] = found[1:]
			item = found[0]
		}
		items = append(items, item)
	}
	return items, true
}

// changes lists the paths to set and to unset. It reports false if a changed field has a name that no path can hold.
func (origin ${origin}) changes(prefix string, before, after bson.Raw) (set, unset bson.D, ok bool) {
	names, old, now := origin.fields(before, after)
	for _, name := range names {
		if now[name].Equal(old[name]) {
			continue
		}
		if name == "" || strings.HasPrefix(name, "$") || strings.Contains(name, ".") {
			return nil, nil, false
		}
		oldDocument, wasDocument := old[name].DocumentOK()
		newDocument, isDocument := now[name].DocumentOK()
		if wasDocument && isDocument {
			if innerSet, innerUnset, ok := origin.changes(prefix+name+".", oldDocument, newDocument); ok {
				set, unset = append(set, innerSet...), append(unset, innerUnset...)
				continue
			}
		}
		if now[name].IsZero() {
			unset = append(unset, bson.E{Key: prefix + name, Value: ""})
		} else {
			set = append(set, bson.E{Key: prefix + name, Value: now[name]})
		}
	}
	return set, unset, true
}

// fields gives the names of two documents in order, and the values of each by name.
func (${origin}) fields(first, second bson.Raw) (names []string, ofFirst, ofSecond map[string]bson.RawValue) {
	ofFirst, ofSecond = map[string]bson.RawValue{}, map[string]bson.RawValue{}
	read := func(document bson.Raw, into map[string]bson.RawValue) {
		elements, _ := document.Elements()
		for _, element := range elements {
			name := element.Key()
			if ofFirst[name].IsZero() && ofSecond[name].IsZero() {
				names = append(names, name)
			}
			if into[name].IsZero() {
				into[name] = element.Value()
			}
		}
	}
	read(first, ofFirst)
	read(second, ofSecond)
	return names, ofFirst, ofSecond
}

// marshal writes a nil slice as an empty array, and not as null.
func (${origin}) marshal(value any) (bson.Raw, error) {
	var buffer bytes.Buffer
	encoder := bson.NewEncoder(bson.NewDocumentWriter(&buffer))
	encoder.NilSliceAsEmpty()
	err := encoder.Encode(value)
	return buffer.Bytes(), err
}

// convert decodes fields into a struct or a map.
func (${origin}) convert(fields bson.D, into any) error {
	data, err := bson.Marshal(fields)
	if err != nil {
		return err
	}
	return bson.Unmarshal(data, into)
}`;
}
