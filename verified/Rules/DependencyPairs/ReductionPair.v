(** [reduction-pair] under full rewriting: the annotated value never grows along a chain. *)
From Surely Require Import Prelude Base.Polynomials Base.ResultFacts Base.Falls Rewriting.Estimate.
From Surely Require Import Semantics.Links Interpretation.Growth Interpretation.Meaning.
From Surely Require Import Interpretation.Read Interpretation.ReadFacts Interpretation.Shapes.
From Surely Require Import Interpretation.Bounds Interpretation.Cases Interpretation.Validity.
From Surely Require Import Interpretation.ValidityFacts Interpretation.Decrease.
From Surely Require Import Interpretation.DecreaseFacts Rules.ReductionPair.Check.
From Surely Require Import Rules.DependencyPairs.Check Rules.DependencyPairs.Termination.
From Surely Require Import Rules.DependencyPairs.Chains Rules.DependencyPairs.Values.
From Surely Require Import Rules.DependencyPairs.Results.

Record is_plain (I : interpretation) : Prop := {
  no_shapes : shapes I = [];
  no_analyses : analyses I = [];
  no_atoms : forall f, atoms (meaning_of I f) = [] }.

Lemma read_meaning_plain st d given f m :
  read_meaning st d given = Ok (f, m) -> Given.atoms given = [] -> atoms m = [].
Proof.
  unfold read_meaning. intros H E. rewrite E in H. passed H as arity _. passed H as l Hl.
  injection Hl as <-. passed H as ps _. destruct (mem _ _).
  - passed H as price _. passed H as rs _. required H as _. required H as _. now injection H as _ <-.
  - required H as _. now injection H as _ <-.
Qed.

Lemma admitted_plain st given strict I :
  admits (ReductionPair given strict) = true -> read_interpretation st given = Ok I -> is_plain I.
Proof.
  unfold admits, has_no_guards, read_interpretation. rewrite !andb_true_iff, forallb_forall.
  intros (->%is_empty_nil & (_ & ->%is_empty_nil) & Hsymbols) H. required H as _.
  passed H as maps Hmaps. injection Hmaps as <-. passed H as table Htable. required H as _.
  passed H as found _. do 3 required H as _. injection H as <-. split; try reflexivity.
  intros f. cbn [meaning_of]. unfold meaning_in. pose proof (lookup_cases f table) as Hf.
  destruct (lookup f table) as [m |]; [| now destruct (mem _ _)].
  apply (map_all_source _ _ _ Htable) in Hf as (g & Hg%Hsymbols & Hm).
  rewrite !andb_true_iff in Hg. apply (read_meaning_plain _ _ _ _ _ Hm), is_empty_nil, Hg.
Qed.

Section Plain.
Variables (st : state) (P : subproblem) (I : interpretation).
Hypothesis HP : full_invariant st P.
Hypothesis Hvalid : valid_interpretation st P I.
Hypothesis Hplain : is_plain I.

Lemma plain_admissible x : (forall y, 0 <= x y) -> admissible I x.
Proof using Hplain. intros Hx. split; [assumption |]. left. apply Hplain. Qed.

Lemma plain_cases subject left right : cases_of st I subject left right = Ok [everywhere].
Proof using Hplain. unfold cases_of. now rewrite (no_analyses I Hplain). Qed.

Lemma result_covers_data f j p x : result_at (meaning_of I f) j = Some p -> (forall y, 0 <= x y) ->
  eval x (data_at (meaning_of I f) j) <= eval x p.
Proof using HP Hvalid Hplain.
  intros Hp Hx. pose proof (valid_wf _ _ _ Hvalid) as HI.
  destruct (mem f (callable st)) eqn:Hf.
  2: { rewrite (constructors_plain st I HI f Hf) in Hp. rewrite (constructor_result _ _ _ _ Hp).
       apply Qle_refl. }
  destruct (valid_stuck _ _ _ Hvalid f j Hf) as [H | H].
  { unfold is_never_stuck in H. now rewrite (full_strategy st P HP) in H. }
  destruct (meanings_wf st I HI f) as [_ _ _ Hdata Hresult _]. specialize (Hresult j p Hp).
  unfold covers_data in H. rewrite Hp in H. rewrite (no_atoms I Hplain) in *.
  apply orb_true_iff in H as [[H | H]%orb_true_iff | H].
  - destruct (data_at _ j); [| easy]. exact (eval_nonneg x Hx p (proper_nonneg _ _ _ Hresult)).
  - rewrite (polynomial_eqb_eval x _ _ H). apply Qle_refl.
  - destruct (sure_upper _) as [U |] eqn:HU; [apply sure_upper_iff in HU | easy].
    apply ShapeFacts.at_least_sound in H. specialize (H x (plain_admissible x Hx)).
    unfold without_atoms in *. cbn [formula_bounds lower upper] in *.
    apply (plain_upper x x _ _ _ _ (Hdata j)) in HU; [| assumption |].
    + apply (Qle_trans _ _ _ HU), (Qle_trans _ _ _ H), (plain_lower x x _ _ _ _ Hresult);
        intros; cbn [exactly lower]; rewrite eval_variable; auto using Qle_refl.
    + intros i k u r _ [= <- _]. rewrite eval_variable. apply Qle_refl.
Qed.

Lemma result_covers_rule r q b j p : In r (rules st) -> In (q, b) (branches r) ->
  result_at (root_meaning I (lhs r)) j = Some p -> exists U random,
  upper (term_bounds I everywhere RightSide b j) = Some (U, random) /\
  forall x, (forall y, 0 <= x y) ->
    eval x U <= eval x (lower (applied I everywhere LeftSide p (lhs r))).
Proof using HP Hvalid Hplain.
  intros Hr Hb Hp. destruct (In_nth_error _ _ Hr) as [i Hi].
  destruct (valid_rules _ _ _ Hvalid i r j Hi) as (cs & Hcs & Hholds).
  - rewrite (full_usable st P HP). apply in_seq. split; [lia |]. apply nth_error_Some. congruence.
  - exact (Interpretation.Values.result_in_dimension st I (valid_wf _ _ _ Hvalid) _ _ _ Hp).
  - unfold claims_at. now rewrite Hp.
  - unfold cases_of_rule in Hcs. rewrite plain_cases in Hcs. injection Hcs as <-.
    destruct (Hholds everywhere (in_eq _ _)) as [_ Hbounded Hmean].
    destruct (Hbounded p q b Hp Hb) as (U & random & HU & _). exists U, random.
    split; [assumption |]. intros x Hx%plain_admissible.
    eapply Qle_trans; [| exact (Hmean p x Hp Hx)].
    apply expect_at_least; [apply (branches_dist st); [apply HP | assumption] |]. intros q' b' Hb'.
    apply (full_one_branch st P HP) in Hr. destruct (branches r) as [| only [|]]; try easy.
    destruct Hb as [-> | []], Hb' as [[= _ <-] | []].
    rewrite (upper_polynomial_eq _ _ _ HU). apply Qle_refl.
Qed.

Variable value : term -> nat -> Q.
Hypothesis Hvalue : is_value st (fun f => data_at (meaning_of I f)) value.

(** [A(u)] *)
Definition annotated_at (u : term) : Q := formula_at value (annotated (root_meaning I u)) u.

Lemma annotated_coefficients u : is_nonneg (annotated (root_meaning I u)) = true.
Proof using Hvalid.
  eapply proj1, andb_true_iff, annotated_proper, meanings_wf, (valid_wf _ _ _ Hvalid).
Qed.

Lemma annotated_at_nonneg u : 0 <= annotated_at u.
Proof using Hvalid Hvalue.
  exact (eval_nonneg _ (value_point_nonneg _ _ _ Hvalue _) _ (annotated_coefficients u)).
Qed.

Lemma link_decreases k a e s c u : decreases_by st P I k a e -> In a (adps P) -> In c (calls a) ->
  arguments_end st (subst s (pattern a)) -> becomes (full_links st) (subst s (callee c)) u ->
  e + annotated_at u <= annotated_at (subst s (pattern a)).
Proof using HP Hvalid Hplain Hvalue.
  intros (cs & Hcs & Hholds) Ha Hc Hleft [Hright Hinside].
  unfold cases_of_adp in Hcs. rewrite plain_cases in Hcs. injection Hcs as <-.
  destruct (Hholds everywhere (in_eq _ _)) as [Hbounded Hpaid].
  pose proof (valid_wf _ _ _ Hvalid) as HI. pose proof (no_atoms I Hplain) as Hatoms.
  specialize (Hpaid _ (plain_admissible _ (point_of_nonneg st I value Hvalue s))).
  unfold call_weight in Hpaid. rewrite (full_asks st P HP) in Hpaid. cbn [wants_certainty] in Hpaid.
  rewrite (full_one_call st P HP a c Ha Hc) in Hpaid. cbn [sum] in Hpaid.
  destruct (Hbounded c Hc) as (U & random & HU & _). unfold call_value in Hpaid.
  rewrite (upper_polynomial_eq _ _ _ HU) in Hpaid.
  destruct (call_in_scope st a c s (full_wf st P HP) (full_adps_wf st P HP a Ha) Hc)
    as [[Hpattern _] Hcallee].
  { unfold ready. now rewrite (full_strategy st P HP). }
  destruct (full_terms_wf st P HP a c Ha Hc) as [Hl Ht].
  unfold left_bound, call_bounds, annotated_bounds in *.
  destruct (pattern a) as [x | f ls]; [now destruct (Hpattern x) |].
  destruct (callee c) as [| g ts]; [easy |].
  destruct (plain_meaning st I HI Hatoms f ls (Hl _ _ (subterms_self _))) as (_ & _ & Hf).
  destruct (plain_meaning st I HI Hatoms g ts (Ht _ _ (subterms_self _))) as (_ & _ & Hg).
  pose proof (left_side_bound st I value HI Hatoms Hvalue s f ls _ Hf Hleft) as Hlower.
  pose proof (call_bound st I value (full_wf st P HP) HI Hatoms Hvalue result_covers_data
                result_covers_rule s g ts _ U random Hg Hright HU) as Hupper.
  pose proof (inside_value_le _ _ _ Hvalue _ _ u (annotated_coefficients (Fun g ts)) Hinside Hright)
    as Hreduct.
  destruct Hinside as (? & ? & vs & [= <- _] & -> & _).
  unfold annotated_at, formula_at, root_meaning in *. cbn [subst] in *. lra.
Qed.
End Plain.

Theorem reduction_pair_full st P given strict P' b :
  check_reduction_pair st P given strict = Ok (P', b) ->
    admits (ReductionPair given strict) = true ->
  full_solved st P' -> full_solved st P.
Proof.
  intros (-> & I & Hvalid & Hadps & _)%reduction_pair_ok Hadmits. apply mark_bounded_unchained.
  intros HP _ index redex Hchain. pose proof (wf_rules st (full_wf st P HP)) as Hwf.
  pose proof (admitted_plain _ _ _ _ Hadmits (check_valid_read _ _ _ _ Hvalid)) as Hplain.
  apply check_valid_ok in Hvalid; [| assumption].
  apply check_adps_gap in Hadps as (gap & Hgap & Hadps); [| now rewrite (full_asks st P HP)].
  destruct (value_exists st (fun f => data_at (meaning_of I f)) Hwf) as [value Hvalue].
  destruct (finitely_many_gaps (fun k => annotated_at I value (redex k))
              (fun k => mem (index k) strict) gap Hgap) as [first Hfirst].
  - intros k. now apply (annotated_at_nonneg st P).
  - intros k. destruct (Hchain k) as (a & s & c & Ha & Hcounted & [E Hends] & Hc & Hnext).
    rewrite E in Hends |- *.
    apply (link_decreases st P I HP Hvalid Hplain value Hvalue (index k) a _ s c);
      eauto using nth_error_In, orb_true_intro.
  - exists first. intros k Hk. rewrite <- mem_in. now apply Hfirst.
Qed.
