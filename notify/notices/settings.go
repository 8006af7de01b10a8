package notices

import (
	"cmp"
	"context"
	"regexp"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/senderprofile"
	"github.com/teleops/teleops/ent/textingaccount"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const (
	defaultColor = "#1f4e8c"
	timeOfDay    = "15:04"
	// It is kept among a delivery's values, and is no placeholder.
	timeZoneValue = "timeZone"
)

var colorPattern = regexp.MustCompile(`^#[0-9a-fA-F]{6}$`)

func (s *Service) profileOf(ctx context.Context, tenantID string) (*ent.SenderProfile, error) {
	profile, err := s.db.SenderProfile.Query().Where(senderprofile.TenantID(tenantID)).Only(ctx)
	return cmp.Or(profile, &ent.SenderProfile{Settings: &stored.NoticeSettings{}}), ent.MaskNotFound(err)
}

// settingsOf fills in the defaults.
func (s *Service) settingsOf(ctx context.Context, tenantID string) (*stored.NoticeSettings, error) {
	profile, err := s.profileOf(ctx, tenantID)
	settings := stored.Over(*profile.Settings, stored.NoticeSettings{Color: new(defaultColor), QuietFrom: new("21:00"), QuietUntil: new("09:00")})
	if err != nil || settings.Channels != nil {
		return settings, err
	}
	settings.Channels = []stored.NoticeChannel{stored.ByMail, stored.ByInbox}
	texts, err := s.db.TextingAccount.Query().Where(textingaccount.TenantID(tenantID)).Exist(ctx)
	if texts {
		settings.Channels = append(settings.Channels, stored.BySMS, stored.ByWhatsApp)
	}
	return settings, err
}

// NoticeSettings returns those of the caller's tenant.
func (s *Service) NoticeSettings(ctx context.Context) (*stored.NoticeSettings, error) {
	v, err := viewer.Require(ctx, permission.BillingRead)
	if err != nil {
		return nil, err
	}
	return s.settingsOf(ctx, v.TenantID)
}

// ColorOf returns a tenant's, for its public pages.
func (s *Service) ColorOf(ctx context.Context, tenantID string) (string, error) {
	settings, err := s.settingsOf(system.Context(ctx), tenantID)
	return *settings.Color, err
}

// SetNoticeSettings changes those that are given. Blank text brings back the default.
func (s *Service) SetNoticeSettings(ctx context.Context, input stored.NoticeSettings) (*stored.NoticeSettings, error) {
	v, err := viewer.Require(ctx, permission.BillingManage)
	if err != nil {
		return nil, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*stored.NoticeSettings, error) {
		if err := s.db.AdvisoryLock(ctx, lock.Sender.Of(v.TenantID)); err != nil {
			return nil, err
		}
		profile, err := s.profileOf(ctx, v.TenantID)
		wanted := stored.Over(input, *profile.Settings)
		switch err = cmp.Or(err, checkSettings(wanted)); {
		case err != nil:
		case profile.ID == "":
			err = s.db.SenderProfile.Create().SetTenantID(v.TenantID).SetSettings(wanted).Exec(ctx)
		default:
			err = profile.Update().SetSettings(wanted).Exec(ctx)
		}
		if err != nil {
			return nil, err
		}
		return s.settingsOf(ctx, v.TenantID)
	})
}

func checkSettings(given *stored.NoticeSettings) error {
	for _, text := range []**string{&given.SenderName, &given.ReplyTo, &given.Color, &given.Signature, &given.QuietFrom, &given.QuietUntil} {
		validate.BlankToNil(text)
	}
	faults := validate.Struct(given)
	if given.Color != nil && !colorPattern.MatchString(*given.Color) {
		faults.Add("color", "COLOR_INVALID", "must be like {example}", defaultColor)
	}
	for i, text := range []*string{given.QuietFrom, given.QuietUntil} {
		if _, err := time.Parse(timeOfDay, *cmp.Or(text, new("00:00"))); err != nil {
			faults.Add([]string{"quietFrom", "quietUntil"}[i], "TIME_OF_DAY_INVALID", "must be a time of day from 00:00 to 23:59")
		}
	}
	return faults.Err()
}

// quietEnd returns when the quiet hours that a moment is in are over, or else the moment. It goes by the moment's zone.
func quietEnd(settings *stored.NoticeSettings, now time.Time) time.Time {
	on := func(days int, text string) time.Time {
		at, _ := time.Parse(timeOfDay, text) // It was checked when it was set.
		return time.Date(now.Year(), now.Month(), now.Day()+days, at.Hour(), at.Minute(), 0, 0, now.Location())
	}
	for _, days := range []int{-1, 0} {
		from, until := on(days, *settings.QuietFrom), on(days, *settings.QuietUntil)
		if until.Before(from) {
			until = on(days+1, *settings.QuietUntil)
		}
		if !now.Before(from) && now.Before(until) {
			return until
		}
	}
	return now
}
