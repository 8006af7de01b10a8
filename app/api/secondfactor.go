package api

import (
	"context"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/tenancy"
)

// openWithoutTOTP is what someone can use whose tenant requires TOTP before they have it, beside
// the mutations that need no sign-in.
var openWithoutTOTP = []string{"viewer", "beginTOTP", "enableTOTP", "logout", "installation", "invitation", "vendorInvitation"}

// requireSecondFactor refuses a whole operation, so that a phone keeps the work that it could not push.
func requireSecondFactor(ctx context.Context, root ast.SelectionSet) error {
	if !tenancy.NeedsTOTP(viewer.From(ctx)) || isOpenWithoutTOTP(root) {
		return nil
	}
	return fault.New(fault.Forbidden, "TOTP_REQUIRED", "your tenant requires TOTP, and you have not turned it on").With("next", "beginTOTP")
}

func isOpenWithoutTOTP(selections ast.SelectionSet) bool {
	for _, selection := range selections {
		var isOpen bool
		switch selection := selection.(type) {
		case *ast.Field:
			name := selection.Name
			isOpen = strings.HasPrefix(name, "__") || traits[name]&public != 0 || slices.Contains(openWithoutTOTP, name)
		case *ast.InlineFragment:
			isOpen = isOpenWithoutTOTP(selection.SelectionSet)
		case *ast.FragmentSpread:
			isOpen = isOpenWithoutTOTP(selection.Definition.SelectionSet)
		}
		if !isOpen {
			return false
		}
	}
	return true
}
