package tenancy

import "github.com/teleops/teleops/internal/viewer"

// awaitingTOTP is the source of the one, empty holding of a person whose tenant requires TOTP
// and who has not turned it on. No designation can pass for it, since empty ones are left out.
const awaitingTOTP = "Two-step sign-in is not set up"

func withoutRightsUntilTOTP(v *viewer.Viewer) *viewer.Viewer {
	v.Holdings = []viewer.Holding{{Source: awaitingTOTP}}
	return v
}

// NeedsTOTP reports whether the caller must turn TOTP on before they can do anything else.
func NeedsTOTP(v *viewer.Viewer) bool {
	return v != nil && len(v.Holdings) == 1 && v.Holdings[0].Source == awaitingTOTP && len(v.Holdings[0].Permissions) == 0
}

// NeedsTOTP reports that for the viewer's own profile.
func (p *Profile) NeedsTOTP() bool { return NeedsTOTP(p.viewer) }
