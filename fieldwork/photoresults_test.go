package fieldwork

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/schema/stored"
)

// rowAfter returns an item after captures that are a minute apart, each as "author what". A result is "found:SERIAL" or
// "missing:REASON", with "!" after it if it was discarded, and the last one counts. Anything else is a photo's kind.
func rowAfter(needed []stored.PhotoKind, captures ...string) *row {
	r := &row{Verification: &ent.Verification{PhotosIfFound: needed, Result: verification.ResultFOUND}}
	for i, capture := range captures {
		author, what, _ := strings.Cut(capture, " ")
		at := time.Unix(int64(60*i), 0)
		what, discarded := strings.CutSuffix(what, "!")
		result, detail, isResult := strings.Cut(what, ":")
		if !isResult {
			r.photos = append(r.photos, &ent.Photo{ID: fmt.Sprint("photo_", i), CapturedByID: &author, CapturedAt: at, Kind: stored.PhotoKind(what), Status: stored.Current})
			continue
		}
		f := &ent.Finding{ID: fmt.Sprint("finding_", i), CapturedByID: &author, CapturedAt: at, Found: result == "found", Status: stored.Superseded}
		if f.Found {
			f.SerialNumber = &detail
		} else {
			f.NotFoundReason = new(stored.NotFoundReason(detail))
		}
		if discarded {
			f.Status = stored.Rejected
		}
		r.findings = append(r.findings, f)
	}
	last := r.findings[len(r.findings)-1]
	last.Status = stored.Current
	if !last.Found {
		r.Result = verification.ResultNOT_FOUND
	}
	return r
}

func TestWhichPhotosCountForAResult(t *testing.T) {
	t.Parallel()
	label := []stored.PhotoKind{"EQUIPMENT_FOUND"}
	for name, c := range map[string]struct {
		needed   []stored.PhotoKind
		captures []string
		// counting has the places of the photos that count, among the captures.
		counting string
	}{
		"a typo keeps its photo":         {label, []string{"a EQUIPMENT_FOUND", "a found:1", "a found:2"}, "0"},
		"a new photo replaces the old":   {label, []string{"a EQUIPMENT_FOUND", "a found:1", "a EQUIPMENT_FOUND", "a found:2"}, "2"},
		"also when photos follow":        {label, []string{"a found:1", "a EQUIPMENT_FOUND", "a found:2", "a EQUIPMENT_FOUND"}, "3"},
		"a new note keeps both":          {label, []string{"a EQUIPMENT_FOUND", "a found:1", "a EQUIPMENT_FOUND", "a found:1"}, "02"},
		"found turns out to be missing":  {label, []string{"a EQUIPMENT_FOUND", "a SITE_OVERVIEW", "a found:1", "a missing:NOT_FOUND"}, "1"},
		"the first result never arrived": {label, []string{"a EQUIPMENT_FOUND", "a NOT_FOUND_AREA", "a missing:NOT_FOUND"}, "1"},
		"equipment that is in use":       {label, []string{"a EQUIPMENT_FOUND", "a missing:USED_BY_BSS"}, "0"},
		"a correction may be on its way": {label, []string{"a missing:NOT_FOUND", "a EQUIPMENT_FOUND"}, "1"},
		"a teammate's own photo":         {label, []string{"a EQUIPMENT_FOUND", "a found:1", "b EQUIPMENT_FOUND", "b found:2"}, "2"},
		"a photo with no result":         {label, []string{"a EQUIPMENT_FOUND", "b EQUIPMENT_FOUND", "b found:2"}, "01"},
		"a discarded result's photo":     {nil, []string{"a EQUIPMENT_FOUND", "a found:1!", "b found:2"}, ""},
		"unless it is the one needed":    {label, []string{"a EQUIPMENT_FOUND", "a found:1!", "b found:2"}, "0"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := rowAfter(c.needed, c.captures...)
			r.sortPhotos()
			var counting strings.Builder
			for _, p := range r.photos {
				if p.Status == stored.Current {
					counting.WriteString(strings.TrimPrefix(p.ID, "photo_"))
				}
			}
			require.Equal(t, c.counting, counting.String())
		})
	}
}
