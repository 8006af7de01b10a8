package sheets

import (
	"archive/zip"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// numberFormat is the part of a display format that changes what a number means.
type numberFormat struct {
	kind formatKind
	// digits is the length to which zeros pad a whole number.
	digits uint8
}

type formatKind uint8

const (
	asNumber formatKind = iota
	asDate
	// A spreadsheet takes a coordinate typed as 23:14:17 or 23:14.5 for a time.
	asHours
	asMinutes
)

func readFormats(part *zip.File) ([]numberFormat, error) {
	if part == nil {
		return nil, nil
	}
	var (
		formats []numberFormat
		custom  = map[string]numberFormat{}
		list    string
	)
	err := eachElement(part, func(element xml.StartElement) {
		switch name, id := element.Name.Local, attribute(element, "numFmtId"); {
		case name == "numFmts", name == "cellStyleXfs", name == "cellXfs", name == "dxfs":
			list = name
		case name == "numFmt" && list == "numFmts":
			custom[id] = customFormat(attribute(element, "formatCode"))
		case name == "xf" && list == "cellXfs":
			format, found := custom[id]
			if !found {
				format = builtInFormat(id)
			}
			formats = append(formats, format)
		}
	})
	return formats, err
}

func builtInFormat(id string) numberFormat {
	switch n, _ := strconv.Atoi(id); {
	case n >= 18 && n <= 21, n == 46:
		return numberFormat{kind: asHours}
	case n == 45, n == 47:
		return numberFormat{kind: asMinutes}
	case n >= 14 && n <= 22, n >= 27 && n <= 36, n >= 50 && n <= 58:
		return numberFormat{kind: asDate}
	}
	return numberFormat{}
}

var (
	// These are literal text, padding, colors and locales, but not the [h] of elapsed time.
	formatDecoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|[ -]`)
	zerosOnly        = regexp.MustCompile(`^#*(0{2,30})$`)
)

func customFormat(code string) numberFormat {
	code, _, _ = strings.Cut(formatDecoration.ReplaceAllString(strings.ToLower(code), ""), ";")
	switch zeros := zerosOnly.FindStringSubmatch(code); {
	case zeros != nil:
		return numberFormat{digits: uint8(len(zeros[1]))}
	case strings.ContainsAny(code, "#?"), strings.HasPrefix(code, "0"):
		return numberFormat{}
	case strings.ContainsAny(code, "yd"):
		return numberFormat{kind: asDate}
	case strings.Contains(code, "h"):
		return numberFormat{kind: asHours}
	case strings.Contains(code, "s"):
		return numberFormat{kind: asMinutes}
	}
	return numberFormat{}
}

// text shows a number with all its digits, however few the format shows.
func (f numberFormat) text(number float64, from1904 bool) string {
	const lastDate = 2958465 // 31 December 9999
	switch {
	case f.kind == asNumber, math.Abs(number) > lastDate:
		if f.digits > 0 && number >= 0 && number < firstInexactNumber && number == math.Trunc(number) {
			return fmt.Sprintf("%0*d", f.digits, int64(number))
		}
	case f.kind != asDate:
		return elapsedText(number, f.kind)
	default:
		if date, err := excelize.ExcelDateToTime(number, from1904); err == nil {
			return strings.TrimSuffix(date.Format(time.DateTime), " 00:00:00")
		}
	}
	return numberText(number)
}

func elapsedText(days float64, kind formatKind) string {
	if days < 0 {
		return "-" + elapsedText(-days, kind)
	}
	const perMinute = 60_000_000
	microseconds := int64(math.Round(days * 24 * 60 * perMinute))
	minutes := microseconds / perMinute
	seconds := strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%09.6f", float64(microseconds%perMinute)/1e6), "0"), ".")
	if kind == asMinutes {
		return fmt.Sprintf("%d:%s", minutes, seconds)
	}
	return fmt.Sprintf("%d:%02d:%s", minutes/60, minutes%60, seconds)
}
