(** [eager-data]: no step changes the value of data.

    The page cites Gramlich's theorem and Newman's lemma. Here an induction on the length of the
    innermost runs shows that every step keeps the value. *)
From Surely Require Import Prelude Semantics.Lasting Semantics.Eager Rules.CoinRemoval.
From Surely Require Import Rewriting.Slots.
From Surely Require Import Rules.EagerData.Check Rules.EagerData.Program Rules.EagerData.Values.

Section Redexes.
Variables (st : state) (control : nat -> bool).
Hypothesis H : setting st control.
Let Hst := program_wf _ _ H.
Let Hwf := wf_rules _ Hst.
Notation computes := (computes st control).
Notation run := (run st control).
Notation evaluation := (evaluation st control).
Notation value := (value st control).
Notation prepared := (prepared st control).
Notation valued := (valued st control).
Notation steps := (steps st control).
Notation datum := (datum st control).
Notation hosted := (hosted st control).
Notation hosts := (hosts st control).
Notation short := (short st control).

(** * Instances *)

Definition wf_on (s : nat -> term) (e : term) : Prop :=
  forall x, In x (variables e) -> wf_term st (s x).

Lemma wf_on_part s u e : In u (subterms e) -> wf_on s e -> wf_on s u.
Proof using. intros Hu Hs x Hx. exact (Hs x (variables_subterm _ _ Hu x Hx)). Qed.

Lemma wf_on_pattern s e : wf_term st (subst s e) -> wf_on s e.
Proof using. intros He x Hx. eauto using wf_part, bound_subterm. Qed.

Lemma value_valued s e : wf_on s e -> value (subst (valued s) e) = value (subst s e).
Proof using H.
  intros Hs. apply value_agree. intros x Hx.
  apply (value_of_normal _ _ H); now apply (value_is_normal _ _ H), Hs.
Qed.

Lemma prepared_valued s f es : wf_on s (Fun f es) ->
  prepared (subst (valued s) (Fun f es)) = prepared (subst s (Fun f es)).
Proof using H.
  intros Hs. cbn [subst prepared]. f_equal. rewrite !map_map. apply map_ext_in.
  eauto using value_valued, wf_on_part, argument_subterm.
Qed.

Lemma datum_valued s e : datum e -> wf_on s e -> datum (subst (valued s) e).
Proof using H.
  intros [He Hdata] Hs. split; [apply wf_instance | apply data_instance]; try assumption;
    intros x Hx; now apply (value_is_normal _ _ H), Hs.
Qed.

Lemma lhs_shape r : In r (rules st) -> exists f ps, lhs r = Fun f ps.
Proof using H. intros Hr%(lhs_is_call st Hst). destruct (lhs r); [easy | eauto]. Qed.

(** Normalising the arguments of a redex gives a redex of the same rule. *)
Lemma prepared_redex r s : In r (rules st) -> hosts (subst s (lhs r)) ->
  (forall a, In a (arguments (lhs r)) -> datum a) /\
  (forall x, In x (variables (lhs r)) -> hosted (s x)) /\
  is_anf st (subst (valued s) (lhs r)) = true /\
  prepared (subst s (lhs r)) = subst (valued s) (lhs r).
Proof using H.
  intros Hr [Hs%wf_on_pattern Hhosted].
  assert (Hanf : is_anf st (subst (valued s) (lhs r)) = true).
  { apply overlay_anf; try assumption; [apply H |]. intros x Hx.
    now apply (value_is_normal _ _ H), Hs. }
  pose proof (fun Hall a => matches_data _ _ H Hall r a Hr) as Hmatches.
  pose proof (proj1 (Hwf r Hr)) as Hlhs. destruct (lhs_shape r Hr) as (f & ps & E). rewrite E in *.
  assert (Hparts : forall a, In a ps -> datum a).
  { intros a Ha. split; [eauto using wf_part, argument_subterm |].
    destruct (Hhosted _ (in_map _ _ _ Ha)) as [_ [Hall | Hdata]]; eauto using data_pattern. }
  split; [assumption |]. split; [| split; [assumption |]].
  - intros x (a & Ha & Hx)%in_flat_map. apply (hosted_part _ _ _ _ (bound_subterm s x a Hx)).
    now apply Hhosted, in_map.
  - rewrite <- prepared_valued by assumption. cbn [subst prepared]. f_equal. rewrite map_map.
    apply map_ext_in. intros a Ha. apply (value_of_normal _ _ H).
    + eauto using datum_valued, wf_on_part, argument_subterm.
    + now apply (proj1 (forallb_forall _ _) Hanf), in_map.
Qed.

Lemma control_instance r s : In r (rules st) ->
  is_control control (subst s (lhs r)) = is_control control (lhs r).
Proof using H. now intros (f & ps & ->)%lhs_shape. Qed.

(** A step at the root of data with guests is matched by one from its prepared form. *)
Lemma data_redex r s b : In r (rules st) -> is_control control (lhs r) = false -> In b (results r) ->
  hosts (subst s (lhs r)) -> let w := subst (valued s) (lhs r) in
  datum w /\ computes w (subst (valued s) b) /\ value (subst s (lhs r)) = snd (evaluation w) /\
  value (subst (valued s) b) = value (subst s b).
Proof using H.
  intros Hr Hroot Hb Hhosts. destruct (prepared_redex r s Hr Hhosts) as (_ & Hs & Hanf & E).
  split; [| split; [now apply computes_root | split]].
  1, 2: rewrite <- E; destruct (lhs_shape r Hr) as (f & ps & El); rewrite El in *; simpl in Hroot.
  - apply (prepared_datum _ _ H); [exact (proj1 Hhosts) | assumption].
  - cbn [subst value]. now rewrite Hroot.
  - apply in_results in Hb as [[p Hb] _]. apply value_valued.
    intros x Hx%(branch_variables st Hwf r p b Hr Hb). now apply Hs.
Qed.

Lemma short_keeps_value k : forall t u, short k t -> rewrites st t u -> value u = value t.
Proof using H.
  induction k as [|k IH]; intros t u Hshort; [now apply short_zero in Hshort |].
  assert (Hruns : forall n a v, run n a v -> short k a -> value v = value a).
  { induction 1 as [| n a a' v Ha _ IHrun]; intros Hk; [reflexivity |].
    rewrite IHrun; eauto using computes_rewrites, short_run, run_cons, run_nil. }
  intros (i & d & p & Hm & Hu). revert u Hu.
  induction Hm as [i r s t Hr%nth_error_In -> _ | f ls t rs i d _ IHm];
    intros u (b & Hb & ->)%in_map_dist.
  2: { cbn [value]. rewrite !map_app. cbn [map]. rewrite (IHm) with (u := b);
       eauto using short_part, argument_subterm, in_elt. }
  pose proof (data_root _ _ (data_pattern _ _ _ (proj2 (proj1 Hshort)))) as Hroot.
  destruct (retry_or_result r p b Hb) as [-> | Hresult]; [reflexivity |].
  pose proof (hosted_hosts _ _ _ (datum_hosted _ _ _ (proj1 Hshort))) as Hhosts.
  destruct (prepared_redex r s Hr Hhosts) as (_ & _ & Hanf & E).
  apply (short_prepared _ _ H) in Hshort. rewrite E in Hshort.
  destruct (data_redex r s b Hr Hroot Hresult Hhosts) as (Hdatum & Hstep & -> & <-).
  destruct (evaluation_complete _ _ H _ Hdatum) as [Hrun Hnormal].
  rewrite <- (proj1 (value_of_normal _ _ H _ (datum_run _ _ H _ _ _ Hrun Hdatum) Hnormal)).
  inversion Hrun as [w Ezero Ew Eend | n w other v Hother Hrest]; subst.
  { apply (computes_not_normal _ _ H) in Hstep. congruence. }
  pose proof (short_computes _ _ H _ _ _ Hstep Hshort) as Hone.
  pose proof (short_computes _ _ H _ _ _ Hother Hshort) as Htwo. rewrite (Hruns _ _ _ Hrest Htwo).
  apply (computes_at_root _ _ H) in Hother as (r' & s' & b' & Hr' & Hb' & Esame & ->);
    [| assumption].
  destruct (results_agree _ _ H r r' b b' _ _ Hr Hr' Hroot Hresult Hb' Esame)
    as [-> | [Hto | Hfrom]];
    [reflexivity | symmetry |]; auto.
Qed.

Theorem hosted_rewrites t u : rewrites st t u -> hosted t -> hosted u /\ value u = value t.
Proof using H.
  intros Hstep Ht. split.
  { destruct Ht as [Ht [Hall | Hdata]]; [split; eauto using wf_rewrites |].
    now apply datum_hosted, (datum_rewrites _ _ H t). }
  destruct Hstep as (i & d & p & Hm & Hu). revert u Hu.
  induction Hm as [i r s t Hr%nth_error_In -> _ | f ls t rs i d _ IH];
    intros u (b & Hb & ->)%in_map_dist.
  2: { cbn [value]. rewrite !map_app. cbn [map]. rewrite (IH) with (u := b);
       eauto using hosted_part, argument_subterm, in_elt. }
  destruct (is_control control (lhs r)) eqn:Hroot.
  - destruct Ht as [_ [Hall | Hdata%data_pattern%data_root]]; [| congruence].
    pose proof (stays_control _ _ H Hall r p b Hr Hroot Hb) as Hstays.
    destruct (lhs r), b; try easy. simpl in *. now rewrite Hroot, Hstays.
  - destruct (retry_or_result r p b Hb) as [-> | Hresult]; [reflexivity |].
    destruct (data_redex r s b Hr Hroot Hresult (hosted_hosts _ _ _ Ht))
      as (Hdatum & Hstep & _ & <-).
    rewrite <- (value_valued s (lhs r)) by apply wf_on_pattern, Ht.
    apply (short_exists _ _ H) in Hdatum as [k Hk]. eauto using short_keeps_value, computes_rewrites.
Qed.

Lemma hosts_rewrites f ls t rs u : rewrites st t u -> hosts (Fun f (ls ++ t :: rs)) ->
  hosts (Fun f (ls ++ u :: rs)) /\ prepared (Fun f (ls ++ u :: rs)) =
    prepared (Fun f (ls ++ t :: rs)).
Proof using H.
  intros Hstep [Hterm Hall]. destruct (hosted_rewrites t u Hstep (Hall t (in_elt _ _ _))) as [Hu E].
  split; [split; [apply (wf_replace _ _ _ t); [assumption | apply Hu] |] |].
  - intros v [Hv | [<- | Hv]]%in_app_or; [| assumption |]; apply Hall, in_or_app; auto using in_cons.
  - cbn [prepared]. rewrite !map_app. cbn [map]. now rewrite E.
Qed.

(** * Branches *)

(** Part of a branch. *)
Definition layered (e : term) : Prop := wf_term st e /\ outside_calls st control e = true.

Lemma branch_layered r p b : In r (rules st) -> In (p, b) (branches r) -> layered b.
Proof using H.
  intros Hr Hb. split;
    [now apply (Hwf r Hr) with (p := p) | exact (control_outside _ _ H r p b Hr Hb)].
Qed.

Lemma layered_part e b : In e (subterms b) -> layered b -> layered e.
Proof using.
  intros He [Hterm Houtside].
  split; [eauto using wf_part | exact (confined_subterm _ _ _ _ _ He Houtside)].
Qed.

Lemma layered_argument f es e : In e es -> layered (Fun f es) -> layered e.
Proof using. eauto using layered_part, argument_subterm. Qed.

Lemma layered_call f es e : layered (Fun f es) -> is_callable st f = true -> In e es -> datum e.
Proof using.
  intros [Hterm Houtside] Hf He. split; [eauto using wf_part, argument_subterm |].
  exact (outside_calls_argument st control _ e Houtside Hf He).
Qed.

Lemma hosts_instance s f es : wf_term st (Fun f es) -> (forall e, In e es -> datum e) ->
  (forall x, In x (variables (Fun f es)) -> hosted (s x)) -> hosts (subst s (Fun f es)).
Proof using.
  intros Hterm Hdata Hs. split; [apply wf_instance; [assumption | apply Hs] |].
  intros a (e & <- & He)%in_map_iff. eauto using hosted_instance, variable_of_argument.
Qed.

Lemma run_to_call s f es : (forall e, In e es -> datum e) -> wf_on s (Fun f es) ->
  run (list_sum (map (fun e => steps (subst (valued s) e)) es))
      (subst (valued s) (Fun f es)) (prepared (subst s (Fun f es))).
Proof using H.
  intros Hdata Hs. rewrite <- prepared_valued, <- (map_map _ steps) by assumption.
  apply (run_to_prepared _ _ H (subst (valued s) (Fun f es))). intros a (e & <- & He)%in_map_iff.
  eauto using datum_valued, wf_on_part, argument_subterm.
Qed.
End Redexes.
