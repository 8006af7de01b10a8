package picture

import "iter"

// versionAndFlags is the length of the preamble of most boxes.
const versionAndFlags = 4

// heif is the container of a HEIC file (ISO/IEC 23008-12): nested boxes that describe items.
type heif struct{ file, meta []byte }

func parseHEIF(file []byte) heif {
	meta := cursor{rest: findBox(file, "meta")}
	meta.take(versionAndFlags)
	return heif{file, meta.rest}
}

func hasBrand(file []byte, anyOf ...string) bool {
	if !hasAt(file, 4, "ftyp") {
		return false
	}
	brands := findBox(file, "ftyp")
	for at := 0; at < len(brands); at += 4 {
		if hasAt(brands, at, anyOf...) {
			return true
		}
	}
	return false
}

// items returns the first extent of every item of a type.
func (h heif) items(itemType string) [][]byte {
	wanted := h.itemIDs(itemType)
	fields := cursor{rest: findBox(h.meta, "iloc")}
	version := fields.version()
	widths := int(fields.number(2))
	offsetBytes, lengthBytes, baseBytes, indexBytes := widths>>12, widths>>8&0xf, widths>>4&0xf, widths&0xf
	idBytes, methodBytes := 2, 2
	switch version {
	case 0:
		methodBytes, indexBytes = 0, 0
	case 2:
		idBytes = 4
	}
	inline := findBox(h.meta, "idat")
	var found [][]byte
	for left := fields.number(idBytes); left > 0 && len(fields.rest) > 0; left-- {
		id := fields.number(idBytes)
		source := cursor{rest: h.file}
		if fields.number(methodBytes)&0xf == 1 {
			source.rest = inline
		}
		fields.take(2) // The data reference.
		base := fields.number(baseBytes)
		extents := cursor{rest: fields.take(fields.number(2) * uint64(indexBytes+offsetBytes+lengthBytes))}
		if wanted[id] {
			delete(wanted, id)
			extents.number(indexBytes)
			source.take(base + extents.number(offsetBytes))
			found = append(found, source.take(extents.number(lengthBytes)))
		}
	}
	return found
}

func (h heif) itemIDs(itemType string) map[uint64]bool {
	list := cursor{rest: findBox(h.meta, "iinf")}
	if list.version() == 0 {
		list.take(2)
	} else {
		list.take(4)
	}
	ids := map[uint64]bool{}
	for _, entry := range boxes(list.rest) {
		fields := cursor{rest: entry}
		idBytes := 2
		if fields.version() > 2 {
			idBytes = 4
		}
		id := fields.number(idBytes)
		fields.take(2) // The protection index.
		if hasAt(fields.rest, 0, itemType) {
			ids[id] = true
		}
	}
	return ids
}

// boxes yields names and bodies until a box does not fit.
func boxes(data []byte) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		for rest := data; len(rest) >= 8; {
			fields := cursor{rest: rest}
			size, name := fields.number(4), string(fields.take(4))
			switch size {
			case 0:
				size = uint64(len(rest))
			case 1:
				size = fields.number(8)
			}
			header := uint64(len(rest) - len(fields.rest))
			if size < header || size > uint64(len(rest)) || !yield(name, rest[header:size]) {
				return
			}
			rest = rest[size:]
		}
	}
}

func findBox(data []byte, wanted string) []byte {
	for name, body := range boxes(data) {
		if name == wanted {
			return body
		}
	}
	return nil
}

// cursor reads big-endian fields. Past the end, everything is empty or zero.
type cursor struct{ rest []byte }

func (c *cursor) take(length uint64) []byte {
	if length > uint64(len(c.rest)) {
		c.rest = nil
		return nil
	}
	taken := c.rest[:length]
	c.rest = c.rest[length:]
	return taken
}

func (c *cursor) number(length int) uint64 {
	var number uint64
	for _, b := range c.take(uint64(length)) {
		number = number<<8 | uint64(b)
	}
	return number
}

func (c *cursor) version() uint64 { return c.number(versionAndFlags) >> 24 }
