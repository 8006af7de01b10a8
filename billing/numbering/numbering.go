// Package numbering gives documents their numbers: gapless for each seller, series and financial year.
package numbering

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/teleops/teleops/store/lock"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/store"
)

const (
	// mostUnderGST is the length that rule 46 allows.
	mostUnderGST = 16
	longest      = 100
)

var (
	placeholder = regexp.MustCompile(`\{[^{}]*\}`)
	sequence    = regexp.MustCompile(`^\{seq(?::([1-9]))?\}$`)
	plainText   = regexp.MustCompile(`^[A-Za-z0-9/_.#-]*$`)
	// The e-invoice portal also refuses a leading 0, / or -.
	fitForGST = regexp.MustCompile(`^[A-Za-z1-9][A-Za-z0-9/-]*$`)
)

// Series is one of a seller's runs of numbers.
type Series struct {
	SellerID, Name, Template string
	FirstMonthOfYear         int
	// A Sandbox series is apart from the real one, and ignores the template.
	UnderGST, Sandbox bool
}

// Year returns the year in which the day's financial year starts.
func (s Series) Year(day civil.Date) int {
	if int(day.Month) < s.FirstMonthOfYear {
		return day.Year - 1
	}
	return day.Year
}

func (s Series) format(day civil.Date, account string, n int) string {
	year := fmt.Sprintf("%02d-%02d", s.Year(day)%100, (s.Year(day)+1)%100)
	if s.FirstMonthOfYear == 1 {
		year = strconv.Itoa(day.Year)
	}
	digits := day.In(time.UTC).Format("200601")
	values := map[string]string{"{FY}": year, "{YYYY}": digits[:4], "{YY}": digits[2:4], "{MM}": digits[4:], "{YYYYMM}": digits, "{account}": account}
	return placeholder.ReplaceAllStringFunc(s.Template, func(name string) string {
		if width := sequence.FindStringSubmatch(name); width != nil {
			return fmt.Sprintf("%0"+width[1]+"d", n)
		}
		return cmp.Or(values[name], name)
	})
}

// Check refuses a template that could not number a year's first 9,999 documents.
func (s Series) Check() error {
	day := civil.Date{Year: 2030, Month: time.January, Day: 1}
	first, late := s.format(day, "A", 1), s.format(day, "A", 9999)
	switch {
	case first == late:
		return fault.Because("NUMBER_TEMPLATE_NEEDS_SEQUENCE", "must have {seq}, or {seq:5} for five digits")
	case !plainText.MatchString(first):
		return fault.Because("NUMBER_TEMPLATE_INVALID", "may have letters, digits, / - _ . # and {FY}, {YYYY}, {YY}, {MM}, {YYYYMM}, {account} and {seq}")
	case s.UnderGST && strings.Contains(s.Template, "{account}"):
		return fault.Because("NUMBER_TEMPLATE_HAS_ACCOUNT", "must not have {placeholder} under GST, where a number has at most {most} characters", "{account}", mostUnderGST)
	case s.UnderGST && (len(late) > mostUnderGST || !fitForGST.MatchString(first)):
		return fault.Because("NUMBER_TEMPLATE_BREAKS_GST", "gives {first} to {last}, and under GST a number has at most {most} letters, digits, / and -, and does not start with 0, / or -", first, late, mostUnderGST)
	}
	return nil
}

const takeNext = `
INSERT INTO number_series (id, seller_id, name, financial_year, last, created_at, updated_at) VALUES ($1, $2, $3, $4, 1, now(), now())
ON CONFLICT (seller_id, name, financial_year) DO UPDATE SET last = number_series.last + 1, updated_at = now() RETURNING last`

// Next takes a number. The seller's other documents wait until the transaction ends.
func (s Series) Next(ctx context.Context, db *store.DB, day civil.Date, account string) (string, error) {
	// One lock for invoices and credit notes, since a transaction may number both, in either order.
	if err := db.AdvisoryLock(ctx, lock.Numbers.Of(fmt.Sprint(s.SellerID, s.Sandbox))); err != nil {
		return "", err
	}
	if s.Sandbox {
		s.Name, s.Template, s.UnderGST = "TEST-"+s.Name, "TEST-"+s.Name+"/{FY}/{seq:3}", false
	}
	var n int
	if err := db.ScanRow(ctx, takeNext, []any{ids.New("series"), s.SellerID, s.Name, s.Year(day)}, &n); err != nil {
		return "", err
	}
	number := s.format(day, account, n)
	if len(number) > longest || s.UnderGST && len(number) > mostUnderGST {
		return "", fault.New(fault.Conflict, "NUMBER_TOO_LONG", "the next number, {number}, is too long: the seller must shorten its template", number)
	}
	return number, nil
}
