package tenancy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
)

// HiringRules says which kinds of tenant may hire which. With none, any may hire any.
type HiringRules [][2]string

const anyKind = "*"

// UnmarshalText reads rules such as "circle:vendor,vendor:*".
func (h *HiringRules) UnmarshalText(text []byte) error {
	*h = nil
	for rule := range strings.SplitSeq(strings.ToUpper(string(text)), ",") {
		client, vendor, _ := strings.Cut(rule, ":")
		pair := [2]string{strings.TrimSpace(client), strings.TrimSpace(vendor)}
		for _, kind := range pair {
			if kind != anyKind && tenant.KindValidator(tenant.Kind(kind)) != nil {
				return fmt.Errorf("%q must be two of corporate, circle, vendor, isp, platform and *, with a colon between them", strings.ToLower(rule))
			}
		}
		*h = append(*h, pair)
	}
	return nil
}

// check takes an empty vendor for one whose kind is not known yet.
func (h HiringRules) check(client, vendor tenant.Kind) error {
	fits := func(rule string, kind tenant.Kind) bool {
		return rule == anyKind || kind == "" || rule == kind.String()
	}
	if len(h) > 0 && !slices.ContainsFunc(h, func(rule [2]string) bool { return fits(rule[0], client) && fits(rule[1], vendor) }) {
		return fault.New(fault.Forbidden, "HIRING_NOT_ALLOWED", "on this installation, a tenant of the kind {client} may not hire {vendor}", client, cmp.Or(vendor.String(), "anyone"))
	}
	return nil
}
