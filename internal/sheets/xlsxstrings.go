package sheets

import (
	"archive/zip"
	"errors"
	"io"
	"strconv"
	"strings"
)

// sharedStrings are the texts that cells refer to by number. There can be millions, so they
// are kept end to end.
type sharedStrings struct {
	text string
	ends []uint32
}

func readSharedStrings(part *zip.File) (sharedStrings, error) {
	if part == nil {
		return sharedStrings{}, nil
	}
	reader, err := newPartReader(part)
	if err != nil {
		return sharedStrings{}, err
	}
	var (
		all  strings.Builder
		ends []uint32
		one  []byte
	)
	for {
		if _, err = reader.seek("si"); err == nil {
			one, err = reader.appendRichText(one[:0])
		}
		switch {
		case errors.Is(err, io.EOF):
			return sharedStrings{all.String(), ends}, nil
		case err != nil:
			return sharedStrings{}, err
		case len(ends) == MaxCells:
			return sharedStrings{}, errTooManyCells
		case all.Len()+len(one) > MaxTextBytes:
			return sharedStrings{}, errTooMuchText
		}
		all.WriteString(cellText(one))
		ends = append(ends, uint32(all.Len()))
	}
}

func (s sharedStrings) at(index string) (string, error) {
	i, err := strconv.Atoi(index)
	switch {
	case err != nil, i < 0, i >= len(s.ends):
		return "", errDamaged
	case i == 0:
		return s.text[:s.ends[0]], nil
	}
	return s.text[s.ends[i-1]:s.ends[i]], nil
}

// cellText cleans a workbook's text as the text of a CSV file is cleaned.
func cellText(saved []byte) string {
	text := unescapeText(string(saved))
	if strings.Contains(text, "\r") {
		text = plainLineEnds.Replace(text)
	}
	return trim(text)
}
