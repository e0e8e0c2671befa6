(** [eager-data]: what conditions (1) to (6) say. *)
From Surely Require Import Prelude Semantics.Lasting Semantics.Eager Rules.CoinRemoval.
From Surely Require Import Rewriting.Unify Rewriting.Slots Rewriting.Overlaps Rules.EagerData.Check.
From Surely Require Export Semantics.TermsOver.

Definition data (control : nat -> bool) (t : term) : Prop := bears control [] t = false.

Record program (st : state) (control : nat -> bool) : Prop := {
  program_wf : wf_state st;
  program_full : is_innermost st = false;
  program_overlay : overlay st;
  single_result : forall r, In r (rules st) -> is_control control (lhs r) = false ->
    exists b, results r = [b] /\ data control b;
  results_agree : forall r r' b b' s s', In r (rules st) -> In r' (rules st) ->
    is_control control (lhs r) = false -> In b (results r) -> In b' (results r') ->
    subst s (lhs r) = subst s' (lhs r') ->
    subst s b = subst s' b' \/ rewrites st (subst s b) (subst s' b') \/
    rewrites st (subst s' b') (subst s b);
  control_outside : forall r p b, In r (rules st) -> In (p, b) (branches r) ->
    outside_calls st control b = true;
  matches_data : starts_anywhere st = true ->
    forall r a, In r (rules st) -> In a (arguments (lhs r)) -> data control a;
  stays_control : starts_anywhere st = true -> forall r p b, In r (rules st) ->
    is_control control (lhs r) = true -> In (p, b) (branches r) -> is_control control b = true }.

Lemma rewrites_below R f ls rs t u :
  rewrites R t u -> rewrites R (Fun f (ls ++ t :: rs)) (Fun f (ls ++ u :: rs)).
Proof.
  intros (i & d & p & Hm & Hu). do 3 eexists. split; [apply move_below, Hm |].
  apply in_map_dist. eauto.
Qed.

Lemma rewrites_root R r s p b : is_innermost R = false -> In r (rules R) -> In (p, b) (branches r) ->
  rewrites R (subst s (lhs r)) (subst s b).
Proof.
  intros Hfull [i Hr]%In_nth_error Hb. do 3 eexists. split; [now apply full_move, Hr |].
  apply in_map_dist. eauto.
Qed.

Lemma in_one_argument_sound test ss : forall ts, in_one_argument test ss ts = true ->
  exists ls s t rs, ss = ls ++ s :: rs /\ ts = ls ++ t :: rs /\ test s t = true.
Proof.
  induction ss as [|s ss IH]; intros [|t ts]; try easy. cbn [in_one_argument].
  destruct (term_eqb s t) eqn:E.
  - apply term_eqb_eq in E as <-. intros (ls & a & b & rs & -> & -> & H)%IH.
    now exists (s :: ls), a, b, rs.
  - intros [[= <-]%term_eqb_eq H]%andb_true_iff. now exists [], s, t, ss.
Qed.

Lemma steps_to_sound (st : state) s from : is_innermost st = false ->
  forall to, steps_to st from to = true -> rewrites st (subst s from) (subst s to).
Proof.
  intros Hfull.
  assert (Hroot : forall t to, steps_at_root st t to = true -> rewrites st (subst s t) (subst s to)).
  { intros t to (r & Hr & H)%existsb_exists. destruct (matcher (lhs r) t) as [s' |] eqn:E; [| easy].
    apply matcher_sound in E as ->.
    apply existsb_exists in H as (b & [[p Hb] _]%in_results & <-%term_eqb_eq).
    rewrite !subst_subst. eauto using rewrites_root. }
  induction from as [x | f ss IH] using term_induction; intros to [H | H]%orb_true_iff; auto;
    [easy |].
  destruct to as [| g ts]; [easy |]. apply andb_true_iff in H as [<-%Nat.eqb_eq H].
  apply in_one_argument_sound in H as (ls & a & b & rs & -> & -> & H). cbn [subst]. rewrite !map_app.
  apply rewrites_below, IH; [apply in_elt | assumption].
Qed.

Lemma agree_sound (st : state) r r' b b' s s' : is_innermost st = false -> agree st r r' = true ->
  In b (results r) -> In b' (results r') -> subst s (lhs r) = subst s' (lhs r') ->
  subst s b = subst s' b' \/ rewrites st (subst s b) (subst s' b') \/
  rewrites st (subst s' b') (subst s b).
Proof.
  unfold agree. intros Hfull H Hb Hb' E.
  destruct (unify_terms_complete _ _ [] [] _ _ E) as (one & two & rest & Hunifier & <- & <-).
  rewrite Hunifier in H. apply (proj1 (forallb_forall _ _) H) in Hb.
  apply (proj1 (forallb_forall _ _) Hb) in Hb'. cbv zeta in Hb'. rewrite !orb_true_iff in Hb'.
  destruct Hb' as [[->%term_eqb_eq | Hstep] | Hstep]; auto using steps_to_sound.
Qed.

(** With basic start terms, the listed constructors are dropped. *)
Definition effective (st : state) (listed : nat -> bool) (f : nat) : bool :=
  listed f && (starts_anywhere st || is_callable st f).

Lemma effective_listed st listed f : effective st listed f = true -> listed f = true.
Proof. now intros [H _]%andb_true_iff. Qed.

Lemma effective_call st listed t :
  is_call st t = true -> is_control (effective st listed) t = is_control listed t.
Proof.
  destruct t as [| f ts]; [easy |]. unfold effective, is_callable. simpl. intros ->.
  now rewrite orb_true_r, andb_true_r.
Qed.

Lemma effective_data st listed t : is_data listed t = true -> data (effective st listed) t.
Proof.
  intros H%negb_true_iff. apply not_true_iff_false.
  intros Hbears%(bears_fewer listed); [congruence | apply effective_listed].
Qed.

Lemma check_program_sound st listed u :
  check_program st listed = Ok u -> wf_state st -> program st (effective st listed).
Proof.
  unfold check_program. intros H Hst. required H as Hfull%negb_true_iff. required H as Hoverlay.
  passed H as v Hapart. required H as Hagree. rewrite forallb_forall in Hagree.
  pose proof (fun r Hr => effective_call st listed _ (lhs_is_call st Hst r Hr)) as Hroot.
  pose proof (check_all_ok _ _ _ Hapart) as Hrules. unfold keeps_control_apart in Hrules.
  split; auto using is_overlay_sound.
  - intros r Hr. rewrite (Hroot r Hr). intros Hdata. destruct (Hrules r Hr) as [w Hw].
    rewrite Hdata in Hw. required Hw as Hsingle. required Hw as Hresult.
    destruct (results r) as [|b [|]]; try easy. apply andb_true_iff in Hresult as [Hb _].
    eauto using effective_data.
  - intros r r' b b' s s' Hr Hr'. rewrite (Hroot r Hr). intros Hdata.
    apply agree_sound; [assumption |].
    specialize (Hagree r Hr). rewrite Hdata in Hagree.
    exact (proj1 (forallb_forall _ _) Hagree r' Hr').
  - intros r p b [w Hw]%Hrules Hb. do 2 required Hw as _. required Hw as Houtside.
    exact (confined_fewer _ _ _ _ (effective_listed st listed)
      (proj1 (forallb_forall _ _) Houtside _ Hb)).
  - intros Hall r a [w Hw]%Hrules Ha. rewrite Hall in Hw. do 3 required Hw as _.
    required Hw as Hdata.
    apply effective_data, (proj1 (forallb_forall _ _) Hdata a Ha).
  - intros Hall r p b Hr. rewrite (Hroot r Hr). intros Hcontrol Hb. destruct (Hrules r Hr) as [w Hw].
    rewrite Hall, Hcontrol in Hw. do 4 required Hw as _. required Hw as Hstays.
    apply (proj1 (forallb_forall _ _) Hstays) in Hb. destruct b as [| g es]; [easy |].
    unfold effective. simpl in *. now rewrite Hb, Hall.
Qed.

(** * Well-formed terms *)
Section WellFormed.
Variable R : system.

Lemma wf_part u t : In u (subterms t) -> wf_term R t -> wf_term R u.
Proof using. intros Hu H f ts Hin. eauto using subterms_trans. Qed.

Lemma wf_leaf x : wf_term R (Var x).
Proof using. now intros f ts [[=] | []]. Qed.

Lemma wf_replace f ls t rs u :
  wf_term R (Fun f (ls ++ t :: rs)) -> wf_term R u -> wf_term R (Fun f (ls ++ u :: rs)).
Proof using.
  rewrite !wf_fun, !app_length. intros [Hf H] Hu. split; [assumption |].
  intros v [Hv | [<- | Hv]]%in_app_or; auto using in_or_app, in_cons.
Qed.
End WellFormed.

Lemma bound_subterm s x t : In x (variables t) -> In (s x) (subterms (subst s t)).
Proof. intros Hx%in_variables. exact (subterms_subst s _ _ Hx). Qed.

Lemma argument_subterm f ts t : In t ts -> In t (subterms (Fun f ts)).
Proof. eauto using subterms_argument, subterms_self. Qed.

Lemma variable_of_argument f ts t x : In t ts -> In x (variables t) -> In x (variables (Fun f ts)).
Proof. intros. apply in_flat_map. eauto. Qed.

Lemma wf_rewrites R t u : wf_system R -> rewrites R t u -> wf_term R t -> wf_term R u.
Proof.
  intros Hwf (i & d & p & Hm & Hu). revert u Hu.
  induction Hm as [i r s t Hr%nth_error_In -> _ | f ls t rs i d _ IH];
    intros u (b & Hb & ->)%in_map_dist Ht.
  - apply wf_instance; [now apply (Hwf r Hr) with (p := p) |].
    intros x Hx%(branch_variables R Hwf r p b Hr Hb). eauto using wf_part, bound_subterm.
  - eauto 6 using wf_replace, wf_part, argument_subterm, in_elt.
Qed.

(** * Data *)
Section Data.
Variable control : nat -> bool.

Lemma data_part u t : In u (subterms t) -> data control t -> data control u.
Proof using. unfold data. rewrite <- !not_true_iff_false. eauto using bears_subterm. Qed.

Lemma data_node f ts :
  data control (Fun f ts) <-> control f = false /\ forall t, In t ts -> data control t.
Proof using.
  unfold data. simpl. rewrite orb_false_iff. apply and_iff_compat_l.
  setoid_rewrite <- not_true_iff_false. rewrite existsb_exists. firstorder.
Qed.

Lemma data_root t : data control t -> is_control control t = false.
Proof using. destruct t; [easy | now intros [H _]%data_node]. Qed.

Lemma data_pattern s t : data control (subst s t) -> data control t.
Proof using. unfold data. rewrite <- !not_true_iff_false. auto using bears_subst. Qed.

Lemma data_instance s t :
  data control t -> (forall x, In x (variables t) -> data control (s x)) -> data control (subst s t).
Proof using.
  unfold data. intros Ht Hs. apply not_true_iff_false.
  intros H%(bears_instance _ []); [congruence |].
  intros x Hx%Hs. congruence.
Qed.
End Data.
