package isp

import (
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/stored"
)

const listedRemarks = 1000

// remark notes why a row's plan, paid day or connection is not used.
func (in *intake) remark(entry subscriberRow, why error) {
	if len(in.extras.Remarks) < listedRemarks {
		in.extras.Remarks = append(in.extras.Remarks, &stored.ImportRemark{Row: entry.number, Cause: &stored.Cause{Cause: fault.CauseOf(why)}})
	}
}

func (in *intake) noteMadePassword(entry subscriberRow, who *ent.Subscriber) {
	in.extras.Passwords = append(in.extras.Passwords, &stored.MadePassword{
		Row:          entry.number,
		SubscriberID: who.ID,
		Name:         entry.Name,
		Username:     *who.Username,
		Sealed:       who.SealedPassword,
	})
}

// complete adds the remarks and passwords to the report. A password that was not stored is of no use, so only its row is named.
func (in *intake) complete(report *stored.ImportReport) {
	if !report.Stored {
		for _, made := range in.extras.Passwords {
			made.Sealed = nil
		}
	}
	report.Subscribers = &in.extras
}

// MadePasswords returns the rows of a report for which an import made a password.
func MadePasswords(report *stored.ImportReport) []*stored.MadePassword {
	if report.Subscribers == nil {
		return nil
	}
	return report.Subscribers.Passwords
}

// ImportRemarks returns what a report says of rows that were taken in part.
func ImportRemarks(report *stored.ImportReport) []*stored.ImportRemark {
	if report.Subscribers == nil {
		return nil
	}
	return report.Subscribers.Remarks
}

// OpenMadePassword returns nil for one that was not stored. A report is not sealed again when
// the installation's keys are rotated, so it also returns nil for one whose key is gone.
func (s *Service) OpenMadePassword(made *stored.MadePassword) *string {
	password, err := s.open(made.Sealed, made.SubscriberID)
	if err != nil || password == "" {
		return nil
	}
	return &password
}
