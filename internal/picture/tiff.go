package picture

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
)

// EXIF is read here because the libraries turn a rational of 0/0 into 0, which makes a
// position out of none, and cannot add a directory without moving the maker's notes.

const (
	typeByte           = 1
	typeText           = 2
	typeShort          = 3
	typeLong           = 4
	typeRational       = 5
	typeSignedRational = 10
	typeDirectory      = 13

	tiffHeaderSize = 8
	fieldSize      = 12
	// slotSize is the room in a field for its value, or for the offset of a longer one.
	slotSize = 4
)

var typeSizes = map[uint16]int64{1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4}

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

// tiff is an EXIF block: directories of tagged fields that refer to each other by offset.
type tiff struct {
	data  []byte
	order byteOrder
}

type field struct {
	tag, kind uint16
	count     uint32
	// slot is set for a field that is in the block already.
	slot  []byte
	value []byte
}

type directory struct {
	order  byteOrder
	fields []field
	next   uint32
}

// parseTIFF returns a block with no fields when data is not a TIFF structure.
func parseTIFF(data []byte) tiff {
	// Some writers keep JPEG's prefix in other formats.
	data = bytes.TrimPrefix(data, []byte(exifPrefix))
	switch {
	case len(data) >= tiffHeaderSize && hasAt(data, 0, "II*\x00"):
		return tiff{data, binary.LittleEndian}
	case len(data) >= tiffHeaderSize && hasAt(data, 0, "MM\x00*"):
		return tiff{data, binary.BigEndian}
	}
	return emptyTIFF(binary.BigEndian)
}

func emptyTIFF(order byteOrder) tiff {
	header := "MM\x00*\x00\x00\x00\x00"
	if order == binary.LittleEndian {
		header = "II*\x00\x00\x00\x00\x00"
	}
	return tiff{[]byte(header), order}
}

func (t tiff) root() directory { return t.directoryAt(t.order.Uint32(t.data[4:])) }

func (t tiff) child(tag uint16) directory { return t.directoryAt(t.root().number(tag)) }

// directoryAt leaves out the fields that are broken.
func (t tiff) directoryAt(offset uint32) directory {
	dir := directory{order: t.order}
	if offset < tiffHeaderSize || int64(offset)+2 > int64(len(t.data)) {
		return dir
	}
	rest := t.data[offset+2:]
	for range t.order.Uint16(t.data[offset:]) {
		if len(rest) < fieldSize {
			return dir
		}
		if f, ok := t.parseField(rest); ok {
			dir.fields = append(dir.fields, f)
		}
		rest = rest[fieldSize:]
	}
	if len(rest) >= 4 {
		dir.next = t.order.Uint32(rest)
	}
	return dir
}

func (t tiff) parseField(raw []byte) (field, bool) {
	f := field{tag: t.order.Uint16(raw), kind: t.order.Uint16(raw[2:]), count: t.order.Uint32(raw[4:]), slot: raw[8:fieldSize]}
	length, offset := typeSizes[f.kind]*int64(f.count), int64(t.order.Uint32(f.slot))
	switch {
	case length <= slotSize:
		f.value = f.slot[:length]
	case offset+length <= int64(len(t.data)):
		f.value = t.data[offset : offset+length]
	}
	return f, len(f.value) > 0
}

// add appends a directory and returns its offset. Nothing moves, so old offsets stay true.
func (t *tiff) add(dir directory) uint32 {
	t.data = slices.Clip(t.data) // Never write into the caller's file.
	fields := slices.SortedStableFunc(slices.Values(dir.fields), func(a, b field) int { return cmp.Compare(a.tag, b.tag) })
	table := t.order.AppendUint16(nil, uint16(len(fields)))
	for _, f := range fields {
		slot := make([]byte, slotSize)
		switch {
		case f.slot != nil:
			slot = f.slot
		case len(f.value) <= slotSize:
			copy(slot, f.value)
		default:
			t.order.PutUint32(slot, t.appendAligned(f.value))
		}
		table = t.order.AppendUint16(table, f.tag)
		table = t.order.AppendUint16(table, f.kind)
		table = t.order.AppendUint32(table, f.count)
		table = append(table, slot...)
	}
	return t.appendAligned(t.order.AppendUint32(table, dir.next))
}

func (t *tiff) setRoot(dir directory) {
	offset := t.add(dir)
	t.order.PutUint32(t.data[4:], offset)
}

func (t *tiff) appendAligned(value []byte) uint32 {
	if len(t.data)%2 == 1 {
		t.data = append(t.data, 0)
	}
	t.data = append(t.data, value...)
	return uint32(len(t.data) - len(value))
}

func (d directory) find(tag uint16) field {
	if i := slices.IndexFunc(d.fields, func(f field) bool { return f.tag == tag }); i >= 0 {
		return d.fields[i]
	}
	return field{}
}

// number is 0 when the field is missing.
func (d directory) number(tag uint16) uint32 {
	switch f := d.find(tag); f.kind {
	case typeShort:
		return uint32(d.order.Uint16(f.value))
	case typeLong, typeDirectory:
		return d.order.Uint32(f.value)
	}
	return 0
}

func (d directory) text(tag uint16) string {
	text, _, _ := strings.Cut(string(d.find(tag).value), "\x00")
	return strings.TrimSpace(text)
}

// fractions is nil unless the field has just so many, each defined and not negative.
func (d directory) fractions(tag uint16, count uint32) []float64 {
	f := d.find(tag)
	if f.count != count || f.kind != typeRational && f.kind != typeSignedRational {
		return nil
	}
	var values []float64
	for pair := range slices.Chunk(f.value, 8) {
		above, below := d.order.Uint32(pair), d.order.Uint32(pair[4:])
		if below == 0 || f.kind == typeSignedRational && int32(above|below) < 0 {
			return nil
		}
		values = append(values, float64(above)/float64(below))
	}
	return values
}

func (d *directory) set(tag, kind uint16, value []byte) {
	d.fields = slices.DeleteFunc(d.fields, func(f field) bool { return f.tag == tag })
	d.fields = append(d.fields, field{tag: tag, kind: kind, count: uint32(int64(len(value)) / typeSizes[kind]), value: value})
}

func (d *directory) setText(tag uint16, text string) { d.set(tag, typeText, []byte(text+"\x00")) }

// setLongs takes a rational as two numbers.
func (d *directory) setLongs(tag, kind uint16, numbers ...uint32) {
	var value []byte
	for _, number := range numbers {
		value = d.order.AppendUint32(value, number)
	}
	d.set(tag, kind, value)
}
