package picture

import (
	"strings"

	"github.com/teleops/teleops/internal/fault"
)

// Format is a kind of file that Read accepts.
type Format string

// The formats, as they are stored.
const (
	JPEG Format = "JPEG"
	HEIC Format = "HEIC"
	PNG  Format = "PNG"
	WebP Format = "WEBP"
)

// ContentType returns the media type, such as "image/jpeg".
func (f Format) ContentType() string { return "image/" + strings.ToLower(string(f)) }

// Extension returns the usual end of a file's name, such as ".jpg".
func (f Format) Extension() string {
	if f == JPEG {
		return ".jpg"
	}
	return "." + strings.ToLower(string(f))
}

func detect(file []byte) (Format, error) {
	switch {
	case len(file) == 0:
		return "", fault.Invalid("file", "FILE_EMPTY", "is empty")
	case hasAt(file, 0, "\xff\xd8\xff"):
		return JPEG, nil
	case hasAt(file, 0, pngSignature):
		return PNG, nil
	case hasAt(file, 0, "RIFF") && hasAt(file, 8, "WEBP"):
		return WebP, nil
	case hasBrand(file, "heic", "heix"):
		return HEIC, nil
	}
	return "", fault.Invalid("file", "NOT_A_PHOTO", "is {found}: send a JPEG, HEIC, PNG or WebP photo", describe(file))
}

// describe names what people send by mistake.
func describe(file []byte) string {
	switch {
	case hasBrand(file, "avif", "avis"):
		return "an AVIF image"
	case hasBrand(file, "crx "), hasAt(file, 0, "II*\x00", "MM\x00*"):
		return "a TIFF or raw image"
	case hasBrand(file, "mif1", "msf1"):
		return "a HEIF file that is not a HEIC photo"
	case hasBrand(file, "M4A "):
		return "a sound recording"
	case hasAt(file, 4, "ftyp", "moov", "mdat"), hasAt(file, 0, "\x1a\x45\xdf\xa3"), hasAt(file, 8, "AVI "):
		return "a video"
	case hasAt(file, 0, "GIF87a", "GIF89a"):
		return "a GIF image"
	case hasAt(file, 0, "BM") && hasAt(file, 6, "\x00\x00\x00\x00"):
		return "a BMP image"
	case hasAt(file, 0, "\xff\x0a", "\x00\x00\x00\x0cJXL "):
		return "a JPEG XL image"
	case hasAt(file, 0, "%PDF-"):
		return "a PDF document"
	case hasAt(file, 0, "PK\x03\x04"):
		return "a ZIP archive or an office document"
	case hasAt(file, 0, "data:", "/9j/", "iVBORw0KGgo"):
		return "base64 text, not the photo's own bytes"
	}
	return "not a photo in a known format"
}

func hasAt(data []byte, offset int, anyOf ...string) bool {
	for _, mark := range anyOf {
		if end := offset + len(mark); end <= len(data) && string(data[offset:end]) == mark {
			return true
		}
	}
	return false
}
