package tenancy

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/teleops/teleops/store/lock"

	"golang.org/x/text/unicode/norm"

	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/system"
)

// A slug is a DNS label, of at most 63 bytes with its counter.
const longestSlugStem = 50

// An installation may want these subdomains for itself.
var reservedSlugs = []string{"www", "api", "app", "admin", "mail", "status"}

// slugStem turns "Rao's Towers" into "raos-towers".
func slugStem(name string) string {
	plain := strings.Map(func(r rune) rune {
		switch {
		case r == '\'' || r == '’' || unicode.Is(unicode.Mn, r):
			return -1
		case r >= 'a' && r <= 'z', r >= '0' && r <= '9':
			return r
		}
		return ' '
	}, norm.NFKD.String(strings.ToLower(name)))
	stem := strings.Join(strings.Fields(plain), "-")
	if stem == "" {
		return "tenant"
	}
	return strings.TrimRight(stem[:min(len(stem), longestSlugStem)], "-")
}

// freeSlug returns a slug that nobody else can take before the transaction ends.
func (s *Service) freeSlug(ctx context.Context, name string) (string, error) {
	if err := s.db.AdvisoryLock(ctx, lock.Slugs.Whole()); err != nil {
		return "", err
	}
	stem := slugStem(name)
	taken, err := s.db.Tenant.Query().Where(tenant.SlugHasPrefix(stem)).Select(tenant.FieldSlug).Strings(system.Context(ctx))
	slug := stem
	for counter := 2; slices.Contains(taken, slug) || slices.Contains(reservedSlugs, slug); counter++ {
		slug = stem + "-" + strconv.Itoa(counter)
	}
	return slug, err
}
