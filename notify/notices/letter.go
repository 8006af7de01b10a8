package notices

import (
	"cmp"
	_ "embed"
	"encoding/hex"
	"html/template"
	"math"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/schema/stored"
)

// PayPath is where invoices' public pages are.
const PayPath = "/pay/"

var (
	//go:embed letter.html
	letterSource string
	letterPage   = template.Must(template.New("letter").Parse(letterSource))
)

// letter dresses a notice as its sender's mail.
func (s *Service) letter(settings *stored.NoticeSettings, d *ent.NoticeDelivery) (notify.Mail, error) {
	m := notify.Mail{To: d.Address, Subject: d.Subject, FromName: cmp.Or(relay.Deref(settings.SenderName), d.Values["seller"]), ReplyTo: relay.Deref(settings.ReplyTo)}
	page := struct{ Sender, Color, Ink, Body, Link, Closing string }{Sender: m.FromName, Color: *settings.Color, Ink: InkOn(*settings.Color), Body: d.Body}
	if link := d.Values["link"]; strings.HasPrefix(link, s.config.PublicURL+PayPath) {
		page.Link = link
	}
	if m.Body = d.Body; page.Link != "" && !strings.Contains(d.Body, page.Link) {
		m.Body += "\n\nSee the invoice: " + page.Link
	}
	page.Closing = strings.TrimSpace(relay.Deref(settings.Signature) + "\n\n" + d.Values["about"])
	m.Body = strings.TrimSpace(m.Body+"\n\n"+page.Closing) + "\n"
	var html strings.Builder
	err := letterPage.Execute(&html, page)
	m.HTML = html.String()
	return m, err
}

// InkOn returns black or white, whichever reads better on a colour such as #1f4e8c.
func InkOn(color string) string {
	const equalContrast = 0.179
	channels, _ := hex.DecodeString(color[1:]) // It was checked when it was set.
	var luminance float64
	for i, weight := range []float64{0.2126, 0.7152, 0.0722} {
		luminance += weight * math.Pow((float64(channels[i])/255+0.055)/1.055, 2.4)
	}
	if luminance > equalContrast {
		return "#000000"
	}
	return "#ffffff"
}
