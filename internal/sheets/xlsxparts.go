package sheets

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/teleops/teleops/internal/fault"
)

var errDamaged error = fault.Because("SHEET_DAMAGED", "is a damaged or incomplete workbook: open it in a spreadsheet and save it as XLSX or CSV")

// parts are the files in a workbook's archive. They are unpacked as streams, never to disk.
type parts map[string]*zip.File

func openParts(raw []byte) (parts, error) {
	if len(raw) > MaxWorkbookBytes {
		return nil, errWorkbookTooLarge
	}
	// Entries are counted by their mark, since listing them takes many times their size.
	if bytes.Count(raw, []byte("PK\x01\x02")) > maxParts {
		return nil, errTooManyParts
	}
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return nil, errDamaged
	}
	files, room := parts{}, uint64(MaxUnpackedBytes)
	for _, file := range archive.File {
		// The declared size can be trusted: archive/zip refuses to unpack more.
		if file.UncompressedSize64 > room {
			return nil, errUnpacksTooLarge
		}
		room -= file.UncompressedSize64
		files[partKey(file.Name)] = file
	}
	return files, nil
}

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (p parts) named(name string) *zip.File { return p[partKey(name)] }

// partReader reads a part's XML a token at a time, in bounded memory.
type partReader struct {
	source  *io.LimitedReader
	decoder *xml.Decoder
	// open has the elements that have not ended. RawToken does not match their tags.
	open []xml.Name
}

func (r *partReader) depth() int { return len(r.open) }

func newPartReader(part *zip.File) (*partReader, error) {
	if part == nil {
		return nil, errDamaged
	}
	content, err := part.Open() // It is in memory, so there is nothing to close.
	if err != nil {
		return nil, errDamaged
	}
	source := &io.LimitedReader{R: content}
	return &partReader{source: source, decoder: xml.NewDecoder(bufio.NewReaderSize(source, 32<<10))}, nil
}

// token returns io.EOF only at the end of a whole part.
func (r *partReader) token() (xml.Token, error) {
	r.source.N = maxTokenBytes
	token, err := r.decoder.RawToken()
	switch {
	case err == nil:
	case r.source.N <= 0:
		return nil, errTokenTooLong
	case errors.Is(err, io.EOF) && r.depth() == 0:
		return nil, io.EOF
	default:
		return nil, errDamaged
	}
	switch tag := token.(type) {
	case xml.StartElement:
		if r.open = append(r.open, tag.Name); r.depth() > maxElementDepth {
			return nil, errDamaged
		}
	case xml.EndElement:
		if r.depth() == 0 || r.open[r.depth()-1] != tag.Name {
			return nil, errDamaged
		}
		r.open = r.open[:r.depth()-1]
	}
	return token, nil
}

// seek returns the next element of that name.
func (r *partReader) seek(name string) (xml.StartElement, error) {
	for {
		token, err := r.token()
		if start, ok := token.(xml.StartElement); err != nil || ok && start.Name.Local == name {
			return start, err
		}
	}
}

// children visits the children of the element just begun, and skips what visit leaves unread.
func (r *partReader) children(visit func(xml.StartElement) error) error {
	for depth := r.depth(); r.depth() >= depth; {
		token, err := r.token()
		if start, ok := token.(xml.StartElement); ok && r.depth() == depth+1 {
			err = visit(start)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// appendText adds the characters of the element just begun.
func (r *partReader) appendText(text []byte) ([]byte, error) {
	for depth := r.depth(); r.depth() >= depth; {
		token, err := r.token()
		if err != nil {
			return nil, err
		}
		if characters, ok := token.(xml.CharData); ok {
			if text = append(text, characters...); len(text) > maxTokenBytes {
				return nil, errTokenTooLong
			}
		}
	}
	return text, nil
}

// appendRichText joins the runs of the string just begun, without their phonetic guides.
func (r *partReader) appendRichText(text []byte) ([]byte, error) {
	add := func(child xml.StartElement) (err error) {
		if child.Name.Local == "t" {
			text, err = r.appendText(text)
		}
		return err
	}
	err := r.children(func(child xml.StartElement) error {
		if child.Name.Local == "r" {
			return r.children(add)
		}
		return add(child)
	})
	return text, err
}

// eachElement visits every element of a part that lists relations, sheets or styles.
func eachElement(part *zip.File, visit func(xml.StartElement)) error {
	if part != nil && part.UncompressedSize64 > maxIndexBytes {
		return errIndexTooLarge
	}
	reader, err := newPartReader(part)
	for err == nil {
		var token xml.Token
		token, err = reader.token()
		if start, ok := token.(xml.StartElement); ok {
			visit(start)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}
