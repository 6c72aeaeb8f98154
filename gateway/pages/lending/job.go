package lending

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/store"
	"kordon/gateway/web"
	"kordon/templates"
)

func (s *site) showJob(c *gin.Context) error {
	var page templates.JobPage
	err := s.Read(c, func(tx *record.Tx) error {
		j, ok := billing.Jobs.Get(tx, c.Param("id"))
		if !ok {
			return web.ErrNotFound
		}
		l, here := newLender(tx), "/jobs/"+j.ID
		page = templates.JobPage{Job: l.job(j), Vouchers: billing.Vouchers.Find(tx, "job:"+j.ID), Changes: l.changes(j), Prices: l.priced}
		statement, settled := billing.Statements.Get(tx, j.Statement)
		page.Steps = l.jobSteps(j, page.Vouchers, statement)
		if j.Kind == billing.Extra {
			page.Scans = l.scans("job", j.ID, here, j.Finished() && (l.clerk() || l.runs(j.Place)), l.confirmationFromPaper(j)...)
		}
		if !l.priced {
			return nil
		}
		if page.Charges = l.prices.Charges(j); settled {
			page.Charges = slices.DeleteFunc(statement.Charges, func(c billing.Charge) bool { return c.Job != j.ID })
		}
		for _, a := range billing.Adjustments.Find(tx, "job:"+j.ID) {
			page.Adjustments = append(page.Adjustments, l.adjustment(a, here))
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "job", s.Printer(c).Value(page.Kind)+" "+page.Locomotive, page)
}

func (l lender) jobSteps(j billing.Job, vouchers []billing.Voucher, statement billing.Statement) (h billingSteps) {
	if j.Kind != billing.Borrowed {
		l.step(&h, &j.Made, "requested", "", nil)
	}
	l.step(&h, j.Acceptance, "accepted", j.Offered, nil)
	l.remark(&h, j.Dropped, string(j.State), nil)
	l.step(&h, j.Arrived, "began", "", nil)
	l.step(&h, j.Left, "ended", "", nil)
	for _, correction := range j.Corrections {
		l.remark(&h, &correction.Remark, "corrected", nil)
	}
	for _, v := range vouchers {
		l.voucherSteps(&h, v)
	}
	for _, review := range j.Reviews {
		l.review(&h, &review)
	}
	l.step(&h, statement.Closed, "settled", "", record.Facts{"month": statement.Month})
	return h
}

// changes lists the open dispute and then the corrections, newest first.
func (l lender) changes(j billing.Job) (changes []templates.WorkChange) {
	if j.State == billing.Disputed {
		changes = append(changes, l.dispute(j))
	}
	named := j.Locomotive
	for _, correction := range slices.Backward(j.Corrections) {
		c := l.change(j, correction.Remark, correction.Was, correction.Became)
		c.WasNamed, c.IsNamed, named = correction.Locomotive, named, correction.Locomotive
		changes = append(changes, c)
	}
	return changes
}

func (s *site) showVoucher(c *gin.Context) error {
	var page templates.VoucherPage
	err := s.Read(c, func(tx *record.Tx) error {
		v, ok := billing.Vouchers.Get(tx, c.Param("id"))
		if !ok || !v.ReadableBy(tx.Actor) {
			return web.ErrNotFound
		}
		j, _ := billing.Jobs.Get(tx, v.Job)
		l, steps := newLender(tx), billingSteps{}
		l.voucherSteps(&steps, v)
		l.review(&steps, v.Review)
		page = templates.VoucherPage{Voucher: v, State: j.State, Staff: tx.Actor.Role != record.Driver, Steps: steps}
		var fromPaper []templates.Action
		if v.Voided == nil {
			page.Original, page.Warnings = v.OriginalFor(tx), j.Warnings
			page.Actions, fromPaper = l.job(j).Actions, l.confirmationFromPaper(j)
			if l.runs(j.Place) && (j.State == billing.Ended || j.State == billing.Disputed) {
				page.Actions = append(page.Actions, templates.Ask("voucher.void", "voucher", v.ID).Then("/jobs/"+j.ID).Danger())
			}
		}
		page.Scans = l.scans("voucher", v.ID, "/vouchers/"+v.ID, l.clerk() || l.runs(j.Place) || l.runs(v.Partner.Place), fromPaper...)
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "voucher", page.Number, page)
}

// lookUpVoucher is where a voucher's QR code leads.
func (s *site) lookUpVoucher(c *gin.Context) error {
	page, found := templates.Lookup{Code: c.Query("code")}, ""
	err := s.Read(c, func(tx *record.Tx) error {
		if v, ok := billing.FindVoucher(tx, page.Code); ok && v.ReadableBy(tx.Actor) {
			found = v.ID
		}
		page.Own, _ = billing.Vouchers.List(tx, "driver:"+tx.Actor.User, record.Page{Limit: web.DefaultLimit, Newest: true})
		return nil
	})
	status := http.StatusOK
	switch {
	case err != nil:
		return err
	case found != "":
		return frame.Redirect(c, "/vouchers/"+found)
	case page.Code != "":
		status = http.StatusNotFound
	}
	return s.ShowStatus(c, status, "vouchers", s.Printer(c).T("lending.vouchers"), page)
}

// chosenFile reads the field "file" of a form, up to one byte past the limit, so that its reader can refuse it.
func chosenFile(c *gin.Context, limit int64) (file []byte, name string, err error) {
	part, header, err := c.Request.FormFile("file")
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, "", record.Invalid("", "too_large", record.Facts{"kib": limit >> 10})
	} else if err != nil {
		return nil, "", record.Invalid("", "no_file_chosen", nil)
	}
	defer part.Close()
	file, err = io.ReadAll(io.LimitReader(part, limit+1))
	return file, header.Filename, err
}

func (s *site) attachScan(c *gin.Context) error {
	file, name, err := chosenFile(c, billing.MaxScan)
	if err != nil {
		return err
	}
	runes := []rune(name)
	input, err := json.Marshal(map[string]string{
		"to": c.PostForm("to"), "id": c.PostForm("id"), "sha256": store.FileHash(file),
		"name": string(runes[max(0, len(runes)-record.MaxText):]),
	})
	if err != nil {
		return err
	}
	outcome, err := s.Submit(c, "scan.attach", input, "", file)
	if err != nil {
		return err
	}
	if !outcome.OK {
		s.Refuse(c, outcome)
		return nil
	}
	return frame.Redirect(c, c.PostForm("_back"))
}
